// The folder in which a subject is run, recorded and replayed. Releases take turns in it, at the same path.
import fs from 'node:fs';
import path from 'node:path';
import { releaseFolder } from './releases.mjs';

const SERVICE_RULE = { route: '/**', status: '5xx' };

/** Hard links are much faster than copies, and nothing edits a dependency. */
function linkTree(from, to) {
  fs.mkdirSync(to);
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    if (entry.name.startsWith('.')) continue;
    (entry.isDirectory() ? linkTree : fs.linkSync)(path.join(from, entry.name), path.join(to, entry.name));
  }
}

export class Project {
  constructor(subject, root, seam) {
    this.subject = subject;
    this.root = root;
    this.seam = seam;
    this.app = subject.esm ? 'example.mjs' : 'example.cjs';
    fs.mkdirSync(root, { recursive: true });
  }

  path(...names) {
    return path.join(this.root, ...names);
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true, force: true });
  }

  /** Replaces all but the recordings. */
  checkOut(version) {
    const release = releaseFolder(this.subject, version);
    const packages = path.join(release, 'node_modules');
    for (const name of fs.readdirSync(this.root)) if (name !== '.seam') this.remove(name);
    fs.cpSync(release, this.root, { recursive: true, filter: (file) => file !== packages });
    linkTree(packages, this.path('node_modules'));
    fs.symlinkSync(this.seam, this.path('node_modules/seam-agent'), 'junction');
    fs.writeFileSync(this.path(this.app), this.subject.app.trimStart());
    fs.writeFileSync(this.path('seam.config.json'), JSON.stringify({ rules: [this.subject.rule ?? SERVICE_RULE] }));
  }

  /** Lays out the subject's `data` while `run` runs. A replay then finds no file to read in place of a recorded one. */
  async withData(run) {
    for (const [name, content] of Object.entries(this.subject.data ?? {})) {
      const file = this.path('data', name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (content.linkTo) fs.symlinkSync(content.linkTo, file);
      else fs.writeFileSync(file, content);
    }
    try {
      return await run();
    } finally {
      this.remove('data');
    }
  }
}
