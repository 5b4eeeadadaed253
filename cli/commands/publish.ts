import { appOf } from '../../agent/store/destination.js';
import { isAddress } from '../../recording/store/address.js';
import type { Fleet, Publication } from '../../recording/store/fleet.js';
import { publish, reportedAgents } from '../fleet.js';
import { readPublicationFile } from '../publication-file.js';
import { openDatabase } from '../recordings.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';

interface Options extends Partial<Omit<Publication, 'rules'>> {
  path?: string;
  file?: string;
  clear: boolean;
  json: boolean;
}

function audienceOf({ app, environment, maxHosts }: Publication): string {
  const where =
    environment === '' ? 'with no SEAM_ENV' : environment === '*' ? 'in any environment' : `in ${environment}`;
  return `${app} ${where}${maxHosts === undefined ? '' : `, on at most ${count(maxHosts, 'host')}`}`;
}

async function show(fleet: Fleet, { app, environment, json }: Options): Promise<void> {
  const all = await fleet.published();
  const chosen = all.filter(
    (each) => (app ?? each.app) === each.app && (environment ?? each.environment) === each.environment,
  );
  const lines = chosen.flatMap((each) => [
    `${audienceOf(each)} (published ${each.publishedAt}):`,
    ...each.rules.map((rule) => `  ${JSON.stringify(rule)}`),
  ]);
  if (json) writeJson(chosen);
  else writeLines(lines.length > 0 ? lines.map(inertLine) : ['No rules are published.']);
}

/** Says whom it reaches, since a misspelt app or environment is no error. */
async function reach(fleet: Fleet, { app, environment }: Publication): Promise<string> {
  const ofApp = (await reportedAgents(fleet)).filter((agent) => agent.app === app && agent.state !== 'unresponsive');
  const reached = ofApp.filter((agent) => environment === '*' || (agent.environment ?? '') === environment);
  if (reached.length > 0) return `${count(reached.length, 'agent')} will have them within seconds.`;
  const others = [...new Set(ofApp.map((agent) => `--environment "${agent.environment ?? ''}"`))];
  return `No such agent is reporting now.${others.length > 0 ? ` Others of ${app} are reached by ${others.join(' or ')}.` : ''}`;
}

export async function run(options: Options): Promise<number> {
  const isFileFirst = options.path !== undefined && !isAddress(options.path) && isAddress(options.file ?? 'sqlite:');
  const [path, file] = isFileFirst ? [options.file, options.path] : [options.path, options.file];
  if (options.clear && file !== undefined) throw new UsageError('give a file or --clear, not both');
  const isShowing = file === undefined && !options.clear;
  if (isShowing && options.maxHosts !== undefined) throw new UsageError('--max-hosts needs the file of rules too');
  const written = file === undefined ? { rules: [] } : readPublicationFile(file);
  const { store, ruleFile } = await openDatabase('publish', path, !isShowing);
  if (isShowing) {
    await show(store.fleet, options);
    return 0;
  }

  const narrowing = store.address.kind === 'postgres' ? store.address.narrowing : {};
  const app = options.app ?? written.app ?? narrowing.app ?? (ruleFile && appOf(ruleFile));
  if (app === undefined) throw new UsageError('publish needs --app NAME: there is no rule file here to take it from');
  const environment = options.environment ?? written.environment ?? narrowing.environment ?? process.env.SEAM_ENV ?? '';
  const publication = { app, environment, rules: written.rules, maxHosts: options.maxHosts ?? written.maxHosts };
  const { length } = publication.rules;
  const was =
    length > 0 || (await store.fleet.published()).some((each) => each.app === app && each.environment === environment);
  await publish(store.fleet, publication);
  const audience = audienceOf(publication);
  if (options.json) writeJson(publication);
  else if (length === 0)
    writeLines([inertLine(`${was ? 'Withdrew the rules' : 'No rules were published'} for ${audience}.`)]);
  else {
    // A role may be allowed to publish, and not to see the agents.
    const reached = await reach(store.fleet, publication).catch(() => '');
    writeLines([inertLine(`Published ${count(length, 'rule')} for ${audience}. ${reached}`.trim())]);
  }
  return 0;
}
