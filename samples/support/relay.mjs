// A loopback relay in front of a service. Cutting it puts the service out of reach without stopping it for others.
import { once } from 'node:events';
import net from 'node:net';

const DEFAULT_PORTS = {
  'postgres:': 5432,
  'postgresql:': 5432,
  'mysql:': 3306,
  'redis:': 6379,
  'amqp:': 5672,
};

function connect(url) {
  const { hostname, port, protocol } = new URL(url);
  return net.connect({ host: hostname.replace(/^\[|\]$/g, ''), port: port || DEFAULT_PORTS[protocol], noDelay: true });
}

export async function isReachable(url) {
  const socket = connect(url);
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(5000) });
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

export class Relay {
  /** The service's URL, with the relay's address in it. */
  url;
  /** How many connections were tried after `cut`. */
  refused = 0;
  #isCut = false;
  #sockets = new Set();

  static async to(serviceUrl) {
    const relay = new Relay();
    const server = net.createServer({ noDelay: true }, (client) => relay.#accept(client, serviceUrl));
    await once(server.listen(0, '127.0.0.1').unref(), 'listening');
    relay.url = Object.assign(new URL(serviceUrl), { host: `127.0.0.1:${server.address().port}` }).href;
    return relay;
  }

  /** The port stays open, so that an attempt is counted and cannot reach another program. */
  cut() {
    this.#isCut = true;
    for (const socket of this.#sockets) socket.destroy();
  }

  #accept(client, serviceUrl) {
    if (this.#isCut) {
      this.refused++;
      client.destroy();
      return;
    }
    const service = connect(serviceUrl);
    this.#forward(client, service);
    this.#forward(service, client);
  }

  #forward(from, to) {
    this.#sockets.add(from);
    from.on('error', () => to.destroy());
    from.on('close', () => this.#sockets.delete(from));
    from.pipe(to);
  }
}
