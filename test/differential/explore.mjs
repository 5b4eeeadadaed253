import { runBatch } from './batch.mjs';
import { generate } from './generate.mjs';
import { fileOf, sourceOf } from './program.mjs';
import { shrink } from './shrink.mjs';

const BATCH = 250;

/** Runs the programs of consecutive seeds. `keep` is a folder that gets the last batch's project. */
export async function explore({ seed, programs, keep }) {
  const results = [];
  for (let done = 0; done < programs; done += BATCH) {
    const batch = Array.from({ length: Math.min(BATCH, programs - done) }, (_, i) => generate(seed + done + i));
    for (const result of await runBatch(batch, undefined, keep)) {
      results.push(result.fault ? result : { ...result, program: undefined });
    }
  }
  const failures = results.filter(({ fault }) => fault);
  const skipped = results.filter((result) => result.skipped).length;
  const statuses = results.flatMap((result) => result.statuses);
  const same = statuses.filter((status) => status === 'same').length;
  const summary = `${programs} programs: ${failures.length} failed, ${skipped} skipped. ${same} of ${statuses.length} recordings replayed the same.`;
  return { failures, skipped, same, summary };
}

const heading = ({ program, fault }) => `seed ${program.seed}, ${fault.stage}: ${fault.kind}\n${fault.detail}\n`;

/** Lists every failure, and shows the first few as shrunken programs. */
export async function report(failures, shrunk) {
  const programs = (await shrink(failures.slice(0, shrunk))).map((failure) => {
    const { program } = failure;
    const lines = sourceOf(program).trimEnd().split('\n');
    const listing = lines.map((line, i) => `${String(i + 1).padStart(3)}  ${line}`).join('\n');
    return `${heading(failure)}${fileOf(program)}, depth ${program.depth ?? 'unlimited'}:\n${listing}\n`;
  });
  return [...failures.slice(shrunk).map(heading), ...programs].join('\n');
}
