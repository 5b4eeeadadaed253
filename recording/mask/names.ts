// What a name says of the value that is kept under it. Its last word decides: `passwordPolicy` is a policy.

export type Level =
  /** Also a parser's word, so the value must look random. */
  | 'token'
  /** Anything but a short value or a single word. */
  | 'likely'
  /** Anything but an everyday value. */
  | 'password'
  /** Digits, also as a number. */
  | 'digits'
  | 'cookie'
  /** The user named it in `redact.keys`. */
  | 'asked';

const ending = (words: string): RegExp => new RegExp(`(?:^| )(?:${words})$`);

/** The first that matches counts. */
const LEVELS: [RegExp, Level | undefined][] = [
  [/(?:pass ?(?:word|wd|phrase|code)|secret|api ?key|authorization)s?$/, 'password'],
  [ending('pwd?|credentials?|jwt|bearer|mnemonic|(?:db|smtp|mail|user|admin|auth|redis|ftp) pass'), 'password'],
  [ending('(?:private|secret|access|signing|encryption|master|auth|license|hmac|session) ?keys?'), 'password'],
  [/(?:access|refresh|auth|api|bearer|session|csrf|xsrf|reset|secret|security|bot) ?tokens?$/, 'password'],
  [ending('cookies?'), 'cookie'],
  [ending('pin(?: code)?|cvv|cvc|t?otp(?: code)?|ssn|security code|(?:card|cc) ?(?:number|num|no)'), 'digits'],
  [ending('pass|id token|session ?id|[a-z]*sess(?:ion)?id|(?:recovery|backup) codes?'), 'likely'],
  [ending('(?:page|next|continuation|sync|cancel|cancellation) tokens?'), undefined],
  [ending('[a-z]*tokens?|auth|authentication|session|sid|csrf|xsrf'), 'token'],
  [ending('(?:app|client|service|account|admin|shared|subscription|webhook|stripe|aws|openai|jwt|aes) keys?'), 'token'],
];

/** Words that say how a secret is written, or which copy of it this is. */
const FILLER =
  /(?: (?:\d+|confirm|confirmation|repeat|repeated|again|old|new|hash|digest|value|text|plain|raw|string|str|header|input|base|b|hex|pem|bytes|buffer))+$/;
const KEYWORDS =
  'pass|pw|secret|key|auth|credential|jwt|bearer|mnemonic|token|cookie|pin|cv[vc]|otp|ssn|code|card|cc|sess|sid|[cx]srf|sig';
const IDENTIFYING = ending(
  'u?u?ids?|imei|sku|ean|barcode|serial|timestamp|(?:order|invoice|tracking|serial) (?:number|no)',
);
const MOST_REMEMBERED = 5000;
const LONGEST_NAME = 80;

/** `X-Api-Key`, `apiKey` and `Client#API_KEY` end alike, in `api key`. */
export function wordsOf(name: string): string {
  const words = name.replace(/^.*#/, '').match(/[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\0-\x7f]+/g);
  return words ? words.join(' ').toLowerCase() : '';
}

/** Whether a long number under this name is an id, even where it could be a card's. */
export function isIdentifying(name: string): boolean {
  return name.length <= LONGEST_NAME && IDENTIFYING.test(wordsOf(name));
}

export class Names {
  /** Matches any text in which a secret's name may stand. */
  readonly hint: RegExp;
  readonly #asked: RegExp | undefined;
  readonly #levels = new Map<string, Level | null>();

  constructor(keys: string[]) {
    const asked = keys.map(wordsOf).filter(Boolean);
    const joinedBy = (gap: string): string[] => asked.map((words) => words.replaceAll(' ', gap));
    this.#asked = asked.length > 0 ? ending(joinedBy(' ?').join('|')) : undefined;
    this.hint = new RegExp([KEYWORDS, ...joinedBy('.?')].join('|'), 'i');
  }

  levelOf(name: string): Level | undefined {
    let level = this.#levels.get(name);
    if (level === undefined) {
      if (name.length > LONGEST_NAME || !this.hint.test(name)) level = null;
      else level = this.#classify(wordsOf(name)) ?? null;
      if (this.#levels.size >= MOST_REMEMBERED) this.#levels.clear();
      if (name.length <= LONGEST_NAME) this.#levels.set(name, level);
    }
    return level ?? undefined;
  }

  /** No parser keeps its tokens in the environment, nor a table its keys. */
  levelInEnvironment(name: string): Level | undefined {
    if (name === 'PWD') return undefined;
    const level = this.levelOf(name);
    if (level === 'likely' || /_(?:TOKEN|PASS)$|^TOKEN$/i.test(name)) return level === 'asked' ? level : 'password';
    return level ?? (/(?<!PUBLIC|PUBLISHABLE)_(?:KEYS?|SALT|PAT)$/i.test(name) ? 'likely' : undefined);
  }

  /** Nor in a URL. */
  levelInQuery(name: string): Level | undefined {
    const level = this.levelOf(name);
    if (level === 'token' && /token$/i.test(name)) return 'password';
    return level ?? (/^(?:key|sig)$|signature$/i.test(name) ? 'token' : undefined);
  }

  #classify(words: string): Level | undefined {
    if (this.#asked?.test(words)) return 'asked';
    const core = words.replace(FILLER, '');
    return LEVELS.find(([pattern]) => pattern.test(core))?.[1];
  }
}
