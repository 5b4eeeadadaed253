import { loadRuleFile, type RuleFile, RuleFileError } from '../../agent/config/rule-file.js';
import { checkRules, type RuleCheck } from '../../agent/rules/check.js';
import { describeNoMatch } from '../../agent/rules/no-match.js';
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

  const rules = checkRules(ruleFile);
  if (json) {
    writeJson({ valid: true, file: ruleFile.path, rules });
  } else {
    const heading = `${ruleFile.path} is valid${rules.length === 0 ? ', and has no rules' : ''}.`;
    writeLines([heading, ...rules.flatMap(linesOf)].map(inertLine));
  }
  return rules.some(({ noMatch }) => noMatch) ? 1 : 0;
}

function linesOf({ method, matches, noMatch, warnings }: RuleCheck): string[] {
  return [
    '',
    noMatch
      ? `${method} matches nothing: ${describeNoMatch(noMatch)}`
      : `${method} matches ${count(matches.length, 'function')}:`,
    ...matches.map(({ method, line }) => (line === undefined ? `  ${method}` : `  ${method} (line ${line})`)),
    ...warnings.map((warning) => `  warning: ${warning}`),
  ];
}
