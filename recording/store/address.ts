// `sqlite:path` and `postgres://…`. No message here quotes a URL, which may hold a password.
import path from 'node:path';
import { DumpError } from '../dump/error.js';
import { parseTime } from './age.js';

/** Which of a database's recordings are listed. */
export interface Narrowing {
  app?: string;
  environment?: string;
  since?: number;
}

interface Named {
  /** For messages. */
  name: string;
  /** Alike for every role that reaches the same tables by the same way. */
  identity: string;
}

export type SqliteAddress = Named & { kind: 'sqlite'; file: string };
export type PostgresAddress = Named & { kind: 'postgres'; url: string; schema: string; narrowing: Narrowing };
export type Address = SqliteAddress | PostgresAddress;

const DEFAULT_SCHEMA = 'seam';
const OWN_PARAMETERS = ['schema', 'app', 'environment', 'since'];
const VARIABLE = /\$\{(\w+)\}/g;
const POSTGRES = /^postgres(?:ql)?:\/\/(?:([^/?#]*)@)?((?:\[[^\]]*\]|[^/?#:@]*)(?::\d+)?)(\/[^?#@]*)?(?:\?([^#@]*))?$/i;

/** Also true of a scheme that we do not have, so that such a URL is never shown as a file's name. */
export function isAddress(text: string): boolean {
  return /^(sqlite3?:|postgres(ql)?:|[a-z][a-z\d+.-]+:\/\/)/i.test(text);
}

/** For text that may quote what the user typed. */
export function withoutPasswords(text: string): string {
  return text
    .replace(
      /(\b(?:postgres(?:ql)?:[\\/]*|[a-z][a-z\d+.-]{1,20}:\/\/)[^\s:@/]*):(?:\S*|(?!\d+[/?: ]| )[^\n@]*)@/gi,
      '$1@',
    )
    .replace(/([?&](?:ssl)?password=)[^\s&]+/gi, '$1…');
}

/** Puts in each `${NAME}`. Before a URL's `@` and in its query, the value is percent-encoded. */
export function withVariables(template: string, env: NodeJS.ProcessEnv): string {
  return template.replace(VARIABLE, (_, name: string, at: number) => {
    const value = env[name];
    if (!value) throw new DumpError(`the store needs the environment variable ${name}, which is not set`);
    const isEncoded =
      /^postgres/i.test(template) && (at < template.lastIndexOf('@') || template.lastIndexOf('?', at) > 0);
    return isEncoded ? encodeURIComponent(value) : value;
  });
}

/** What is wrong with a rule file's `store`, as far as that shows without its variables. */
export function addressFault(template: string): string | undefined {
  try {
    if (template !== '' && !template.startsWith('${')) parseAddress(template.replace(VARIABLE, '1'), '.');
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** A relative path starts from `base`. */
export function parseAddress(text: string, base: string): Address {
  if (/^postgres(ql)?:/i.test(text)) return parsePostgres(text);
  const written = /^sqlite3?:(?:\/\/(?:\/(?=[a-z]:))?)?(.*)$/is.exec(text)?.[1];
  if (written === undefined) throw new DumpError('a store is "sqlite:path" or "postgres://user@host/database"');
  if (written === '' || written === ':memory:') throw new DumpError('sqlite: needs a file, as in sqlite:recordings.db');
  const file = path.resolve(base, written);
  return { kind: 'sqlite', name: `sqlite:${file}`, identity: file, file };
}

function parsePostgres(text: string): PostgresAddress {
  const parts = POSTGRES.exec(text);
  if (!parts) {
    throw new DumpError(
      'the URL is not of the form postgres://user@host:port/database. In a password after the user, write / as %2F, ? as %3F, # as %23 and @ as %40',
    );
  }
  const [, credentials, host, database = '', query] = parts;
  const parameters = new URLSearchParams(query);
  const searched = /search_path=([a-z_]\w*)/i.exec(parameters.get('options') ?? '')?.[1].toLowerCase();
  const schema = parameters.get('schema') ?? searched ?? DEFAULT_SCHEMA;
  if (!/^[\w-]{1,63}$/.test(schema)) throw new DumpError("the URL's schema must be 1 to 63 letters, digits, _ and -");
  const [app, environment, age] = ['app', 'environment', 'since'].map((key) => parameters.get(key) ?? undefined);
  const since = age === undefined ? undefined : parseTime(age);
  if (age !== undefined && since === undefined)
    throw new DumpError("the URL's since takes an age such as 7d, or a date");

  const only = (isWanted: (key: string) => boolean): string => {
    const wanted = `${new URLSearchParams([...parameters].filter(([key]) => isWanted(key)))}`;
    return wanted && `?${wanted}`;
  };
  const user = credentials?.split(':')[0];
  const login = credentials === undefined ? '' : `${credentials.replaceAll('@', '%40')}@`;
  return {
    kind: 'postgres',
    name: `postgres://${user ? `${user}@` : ''}${host}${database}${only((key) => OWN_PARAMETERS.includes(key))}`,
    identity: `${parameters.get('host') ?? host}${database} ${schema}`,
    url: `postgres://${login}${host}${database}${only((key) => !OWN_PARAMETERS.includes(key))}`,
    schema,
    narrowing: { app, environment, since },
  };
}
