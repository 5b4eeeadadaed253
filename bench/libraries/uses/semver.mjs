import semver from 'semver';

const versions = ['1.2.3', '2.0.0-rc.1', '0.0.9+build', 'v10.4.0', '1.10.0', 'one'];
const ranges = ['^1.2.0', '~0.0.1 || >=10', '1.x - 2.0.0', '>=2.0.0-0 <3', '*', '>>1'];

export const uses = [
  [(range) => versions.filter((version) => semver.satisfies(version, range)), ranges],
  [(range) => semver.minVersion(range)?.version, ranges],
  [(range) => semver.subset(range, '>=1'), ranges],
  [(version) => semver.inc(version, 'prerelease', 'beta'), versions],
  [(version) => semver.sort([version, '1.5.0', '0.1.0']), versions],
];
