// The real services that tests record against.
import { isReachable } from '../../samples/support/relay.mjs';

export const SERVICES = {
  PostgreSQL: { variable: 'PG_URL', fallback: 'postgres://postgres@127.0.0.1:5432/test' },
  MariaDB: { variable: 'MYSQL_URL', fallback: 'mysql://root@127.0.0.1:3306/test' },
  Redis: { variable: 'REDIS_URL', fallback: 'redis://127.0.0.1:6379' },
  RabbitMQ: { variable: 'AMQP_URL', fallback: 'amqp://guest:guest@127.0.0.1:5672' },
};

export const urlOf = (name) => process.env[SERVICES[name].variable] || SERVICES[name].fallback;

/** Gives the reason to skip a test that needs these services, or false. Under CI an absent service is an error. */
export async function reasonToSkip(names) {
  for (const name of names) {
    if (await isReachable(urlOf(name))) continue;
    const reason = `${name} is not at ${new URL(urlOf(name)).host}: start it, or set ${SERVICES[name].variable}`;
    if (process.env.CI) throw new Error(reason);
    return reason;
  }
  return false;
}
