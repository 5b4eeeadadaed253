const CHECK = 'select available from stock where sku = $1';
const RESERVE = 'insert into reservations (sku, quantity) values ($1, $2) returning id';
const TAKE = 'update stock set available = available - $2 where sku = $1 returning available';

class Oversold extends Error {
  name = 'Oversold';
}

class Stock {
  constructor(pool) {
    this.pool = pool;
  }

  /** Gives the reservation, or null where too little is left. */
  async reserve(sku, quantity) {
    const reservation = await this.#inTransaction(async (client) => {
      const checked = await client.query(CHECK, [sku]);
      const seen = checked.rows[0]?.available ?? 0;
      if (seen < quantity) return null;

      const reserved = await client.query(RESERVE, [sku, quantity]);
      const taken = await client.query(TAKE, [sku, quantity]);
      return { id: reserved.rows[0].id, seen, left: taken.rows[0].available };
    });
    if (reservation && reservation.left < 0) {
      throw new Oversold(`${sku}: saw ${reservation.seen} in stock, took ${quantity}, left ${reservation.left}`);
    }
    return reservation;
  }

  async #inTransaction(work) {
    const client = await this.pool.connect();
    try {
      await client.query('begin');
      const result = await work(client);
      await client.query('commit');
      return result;
    } catch (error) {
      await client.query('rollback');
      throw error;
    } finally {
      client.release();
    }
  }
}

module.exports = { Stock };
