import { replaysOffline } from './offline.mjs';

await replaysOffline('pg.mjs', ['PostgreSQL'], {
  "a pool's transaction commits, rolls back, and wraps a driver error": {
    method: 'transfer',
    break: ['[from, -cents]', '[from, cents]'],
  },
  'overlapping calls share a pool, and read dates, buffers, arrays and JSON': {
    method: 'profile',
    break: ["?? 'plain'", "?? 'light'"],
  },
  'a cursor is iterated to its end, or left early': {
    method: 'firstAbove',
    break: ['square > limit', 'square > limit / 2'],
  },
  'a cursor is piped through own streams': {
    method: 'exportCsv',
    break: ['row.id},', 'row.id};'],
  },
  'a timer wins a race against a blocked query': {
    method: 'withDeadline',
    break: ['    clearTimeout(timer);\n', ''],
  },
  'a result of 20,000 rows is filtered': {
    method: 'largeResult',
    break: ['({ n }) => n)', '({ n }) => n + 1)'],
  },
  'a notification arrives as an event': {
    method: 'awaitNotice',
    break: ['client.release(true)', 'client.release(false)'],
  },
});

await replaysOffline('knex.cjs', ['PostgreSQL'], {
  'a builder is cloned, and calls back for its subqueries': {
    method: 'Catalogue.search',
    break: ["whereILike('name'", "whereLike('name'"],
  },
  'savepoints fail inside a transaction': {
    method: 'Catalogue.importBooks',
    break: ["savepoint('books')", "savepoint('drafts')"],
  },
  'a builder is run by its then': {
    method: 'Catalogue.shelves',
    break: ["'=', 'b.author_id'", "'<', 'b.author_id'"],
  },
  'a builder is returned before it runs': {
    method: 'Catalogue.cheaperThan',
    break: ["'cents', '<', cents", "'cents', '>', cents"],
  },
});

await replaysOffline('drizzle.mjs', ['PostgreSQL'], {
  'a query is built of columns, operators and templates': {
    method: 'workload',
    break: ['gte(teams.seats, 0)', 'gte(teams.seats, 1)'],
  },
  'a transaction is rolled back by a throw': {
    method: 'takeSeats',
    break: ['teams.seats} - ', 'teams.seats} + '],
  },
  'a relational query calls back for its clauses': {
    method: 'board',
    break: ['[asc(table.points)]', '[asc(table.id)]'],
  },
});

await replaysOffline('postgres.mjs', ['PostgreSQL'], {
  'tagged templates nest, and give an array subclass': {
    method: 'readings',
    break: ['and celsius > ', 'and celsius >= '],
  },
  'a transaction has a tag of its own': {
    method: 'ingest',
    break: ['avg(celsius)', 'max(celsius)'],
  },
  'a cursor gives batches': {
    method: 'peaks',
    break: ['Math.max', 'Math.min'],
  },
});
