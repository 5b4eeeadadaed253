import { replaysOffline } from './offline.mjs';

await replaysOffline('mysql2.cjs', ['MariaDB'], {
  'a transaction in callback style is followed to its last callback': {
    method: 'bookRoom',
    calls: 3,
    break: ['booked: result.affectedRows', 'booked: result.insertId'],
  },
  'prepared statements overlap on a promise pool': {
    method: 'bill',
    break: ['getDate() + nights', 'getDate() + nights - 1'],
  },
  'rows arrive as events': {
    method: 'headCount',
    break: ['heads += row.guests', 'heads = row.guests'],
  },
  'the driver calls back to cast each field': {
    method: 'rooms',
    break: ['`No. ', '`Room '],
  },
});

await replaysOffline('sequelize.cjs', ['MariaDB'], {
  "a model's static method meets its hooks, validators and error classes": {
    method: 'Member.register',
    break: ['credits: 3', 'credits: 4'],
  },
  'a model instance changes and saves itself in a transaction': {
    method: 'Member.borrow',
    break: ['this.credits -= 2', 'this.credits -= 1'],
  },
  'a query with symbol operators gives nested models': {
    method: 'overview',
    break: ['[Op.gt]', '[Op.gte]'],
  },
});
