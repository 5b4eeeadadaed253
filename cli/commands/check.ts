import { loadRuleFile, type RuleFile, RuleFileError } from '../../agent/config/rule-file.js';
import { checkRules, type RuleCheck } from '../../agent/rules/check.js';
import { describeNoMatch } from '../../agent/rules/no-match.js';
import { addressOf } from '../../agent/store/destination.js';
import { findDriver } from '../../recording/store/drivers.js';
import { warn, writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';

/** Exits 0 where every rule matches a function, 1 where one does not, and 2 for a bad or missing rule file. */
export async function run({ cwd, json }: { cwd: string; json: boolean }): Promise<number> {
  let ruleFile: RuleFile;
  try {
    ruleFile = loadRuleFile(cwd);
  } catch (error) {
    if (!(error instanceof RuleFileError)) throw error;
    for (const mistake of error.mistakes) warn(inertLine(mistake));
    if (json) writeJson({ valid: false, mistakes: error.mistakes });
    return 2;
  }

  const fault = ruleFile.settings.store ? storeFault(ruleFile) : undefined;
  if (fault) warn(inertLine(`recordings would not be shipped from here: ${fault}`));
  const rules = checkRules(ruleFile);
  if (json) {
    writeJson({ valid: true, file: ruleFile.path, rules });
  } else {
    const heading = `${ruleFile.path} is valid${rules.length === 0 ? ', and has no rules' : ''}.`;
    writeLines([heading, ...rules.flatMap(linesOf)].map(inertLine));
  }
  return rules.some(({ noMatch }) => noMatch) ? 1 : 0;
}

/** It does not connect: the file is often checked where the database cannot be reached. */
function storeFault(ruleFile: RuleFile): string | undefined {
  try {
    findDriver(addressOf(ruleFile).kind, ruleFile.root);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function linesOf({ method, matches, noMatch, isRoute, warnings }: RuleCheck): string[] {
  const found = isRoute
    ? 'requests, on any server of node:http or node:https.'
    : `${count(matches.length, 'function')}:`;
  return [
    '',
    noMatch ? `${method} matches nothing: ${describeNoMatch(noMatch)}` : `${method} matches ${found}`,
    ...matches.map(({ method, line }) => (line === undefined ? `  ${method}` : `  ${method} (line ${line})`)),
    ...warnings.map((warning) => `  warning: ${warning}`),
  ];
}
