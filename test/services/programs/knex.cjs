const knex = require('knex');
const { report } = require('./kit.cjs');

// Temporary tables belong to a connection, so there is only one.
const db = knex({ client: 'pg', connection: process.env.PG_URL, pool: { min: 1, max: 1 } });

const paged = (query, page) => query.limit(2).offset((page - 1) * 2);

class Catalogue {
  #db;

  constructor(database) {
    this.#db = database;
  }

  async search({ text, maxCents, page = 1 }) {
    const query = this.#db('books').where((where) => {
      where.whereILike('title', `%${text}%`).orWhereIn('author_id', function () {
        this.select('id').from('authors').whereILike('name', `%${text}%`);
      });
    });
    if (maxCents) query.andWhere('cents', '<=', maxCents);
    const [{ count }, titles] = await Promise.all([
      query.clone().count().first(),
      query.modify(paged, page).orderBy('title').pluck('title'),
    ]);
    return { total: +count, titles };
  }

  importBooks(books) {
    return this.#db.transaction(async (trx) => {
      const skipped = [];
      for (const book of books) {
        await trx
          .transaction((savepoint) => savepoint('books').insert(book))
          .catch((error) => skipped.push(`${book.title}: ${error.code}`));
      }
      return { skipped, ...(await trx('books').max({ dearest: 'cents' }).first()) };
    });
  }

  shelves() {
    return this.#db({ b: 'books' })
      .join('authors as a', function () {
        this.on('a.id', '=', 'b.author_id');
      })
      .select('a.name', this.#db.raw('sum(??)::int as cents', ['b.cents']))
      .groupBy('a.name')
      .then((rows) => Object.fromEntries(rows.map(({ name, cents }) => [name, cents / 100]).sort()));
  }

  cheaperThan(cents) {
    return this.#db('books').where('cents', '<', cents).orderBy('cents').select('title');
  }
}

async function main() {
  await db.raw(`
    create temp table authors (id int primary key, name text);
    create temp table books (title text primary key, author_id int references authors, cents int);
    insert into authors values (1, 'Sea Press'), (2, 'Hill Press');
    insert into books values ('Tides', 1, 900), ('Sea birds', 2, 1500), ('Reefs', 1, 2500), ('Moss', 2, 400)`);
  const catalogue = new Catalogue(db);
  await report('Catalogue.search', () => catalogue.search({ text: 'sea', page: 2 }));
  await report('Catalogue.search', () => catalogue.search({ text: 'sea', maxCents: 1000 }));
  const books = [
    { title: 'Moss', author_id: 2, cents: 1 },
    { title: 'Ferns', author_id: 2, cents: 3100 },
    { title: 'Dunes', author_id: 9, cents: 700 },
  ];
  await report('Catalogue.importBooks', () => catalogue.importBooks(books));
  await report('Catalogue.shelves', () => catalogue.shelves());
  await report('Catalogue.cheaperThan', () => catalogue.cheaperThan(1000));
}

main().finally(() => db.destroy());
