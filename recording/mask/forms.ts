// Secrets that their form gives away, under any name and within any text.
import { groupedDigits, percentSpelled } from './escapes.js';
import type { Finder } from './finder.js';
import { isCardNumber, isMixed } from './looks.js';
import { matchesOf } from './matches.js';
import { KEY_PREFIX } from './stand-in.js';

type Form = [pattern: RegExp, take: (match: RegExpExecArray, finder: Finder) => void];

/** The password is the secret, so that code which decodes the pair still finds the user. Gives false for no pair. */
export function takeBasic(encoded: string, finder: Finder): boolean {
  const pair = /^([^:\p{C}\ufffd]*):([^\p{C}\ufffd]*)$/u.exec(Buffer.from(encoded, 'base64').toString());
  if (!pair) return false;
  const [, user, password] = pair;
  const label = 'Basic credentials';
  // Some services take their key as the user's name.
  finder.value({ text: user }, password.length < 2 ? 'likely' : 'token', label);
  const respell = (standIn: string): [string, string] => [
    encoded,
    Buffer.from(`${user}:${standIn}`).toString('base64').slice(0, encoded.length),
  ];
  if (password !== user) finder.value({ text: password, respell }, 'password', label);
  return true;
}

const FORMS: Form[] = [
  [
    /:\/\/([^\s/?#:@"'<>]{0,256})(?::([^\s/?#"<>]{1,512}))?@/g,
    ([, user, password], finder) => {
      const label = 'credentials in a URL';
      if (password === undefined || /^x(?:-oauth-basic)?$/.test(password)) finder.value({ text: user }, 'token', label);
      // It can be read in the user's name anyway, and a copy of one could not be told from a copy of the other.
      else if (password !== user) finder.value(percentSpelled(password, false), 'password', label);
    },
  ],
  [/\b[Bb]earer +([\w.~+/|:-]*[\w~+/-]=*)/g, ([, text], finder) => finder.value({ text }, 'token', 'a bearer token')],
  [/\bBasic +([A-Za-z\d+/]{4,}={0,2})/g, ([, encoded], finder) => takeBasic(encoded, finder)],
  [
    // Without its signature it opens nothing, and code reads its claims.
    /(?<![\w-])eyJ[\w-]{6,}\.([\w-]{2,})\.([\w-]{3,})/g,
    ([, claims, signature], finder) => {
      finder.add({ text: signature, label: 'a JWT' });
      finder.text(Buffer.from(claims, 'base64url').toString());
    },
  ],
  [
    new RegExp(`(?<![\\w-])(?:${KEY_PREFIX})([\\w-]{12,}(?:\\.[\\w-]{16,})?)`, 'g'),
    ([text, rest], finder) => {
      const isRandom = isMixed(rest) || /[a-z][A-Z].*[a-z][A-Z]|^[A-Z]{16}$/.test(rest) || /^[sr]k_/.test(text);
      if (isRandom && /[\dA-Za-z]{8}/.test(rest)) finder.add({ text, label: 'an API key' });
    },
  ],
  [
    /(?:hooks\.slack\.com\/services\/\w+\/\w+|discord\.com\/api\/webhooks\/\d+)\/([\w-]{12,})/g,
    ([, text], finder) => finder.add({ text, label: 'a webhook URL' }),
  ],
  [/\$2[abxy]\$\d\d\$[./A-Za-z\d]{53}/g, ([text], finder) => finder.add({ text, label: 'a password hash' })],
  [
    // Line by line, since the line breaks are spelled in so many ways.
    /-----BEGIN [A-Z ]{0,20}PRIVATE KEY[A-Z ]{0,6}-----((?:[^-]+|-(?!----)){0,200})/g,
    ([, body], finder) => {
      for (const text of body.replace(/\\+[nr]/g, '\n').match(/[A-Za-z\d+/]{8,}=*/g) ?? []) {
        finder.add({ text, label: 'a private key' });
      }
    },
  ],
  [
    /(?<![\dA-Za-z]|\d[.-])[2-6]\d{3}(?:\d{10,12}|([ -])\d{4}\1\d{4}\1\d{4}|([ -])\d{6}\2\d{4,5})(?![\dA-Za-z]|[.-]\d)/g,
    ([found], finder) => {
      const card = groupedDigits(found);
      if (isCardNumber(card.text)) finder.add({ ...card, label: 'a card number', isGuess: true });
    },
  ],
];

/** Most strings fail this one test, and are spared the others. */
const ANY_FORM = new RegExp(
  `://|[Bb]earer |Basic |eyJ|\\$2|-----BEGIN|\\d{4}[ -]?\\d{4}[ -]?\\d\\d[ -]?\\d\\d|${KEY_PREFIX}`,
);

export function findForms(text: string, finder: Finder): void {
  if (text.length < 8 || !ANY_FORM.test(text)) return;
  for (const [pattern, take] of FORMS) {
    for (const match of matchesOf(pattern, text)) take(match, finder);
  }
}
