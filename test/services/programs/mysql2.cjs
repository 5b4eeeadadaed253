const { promisify } = require('node:util');
const mysql = require('mysql2');
const { report, scratch } = require('./kit.cjs');

const pool = mysql.createPool({ uri: process.env.MYSQL_URL, connectionLimit: 2 });
const table = mysql.escapeId(scratch);

function bookRoom(room, guests, callback) {
  pool.getConnection((error, connection) => {
    if (error) return callback(error);
    const finish = (...outcome) => {
      connection.release();
      callback(...outcome);
    };
    connection.beginTransaction((error) => {
      if (error) return finish(error);
      connection.query(`insert into ${table} set ?`, { room, guests, rate: '80.50' }, (error, result) => {
        if (error) return connection.rollback(() => finish(error));
        connection.commit((error) => finish(error, { booked: result.affectedRows }));
      });
    });
  });
}

async function bill(room, nights) {
  const [[booking], fields] = await pool.promise().execute(`select * from ${table} where room = ?`, [room]);
  if (!booking) throw Object.assign(new Error(`room ${room} is empty`), { code: 'E_EMPTY' });
  const leaves = new Date(booking.arrives);
  leaves.setDate(leaves.getDate() + nights);
  return { due: booking.rate * nights, leaves: leaves.toDateString(), columns: fields.map(({ name }) => name) };
}

function headCount() {
  return new Promise((resolve, reject) => {
    let heads = 0;
    pool
      .query(`select guests from ${table}`)
      .on('error', reject)
      .on('result', (row) => {
        heads += row.guests;
      })
      .on('end', () => resolve(heads));
  });
}

async function rooms() {
  const query = promisify(pool.query).bind(pool);
  const typeCast = (field, next) => (field.name === 'room' ? `No. ${field.string()}` : next());
  return await query({ sql: `select room, guests from ${table} order by room`, typeCast });
}

async function main() {
  const columns = `room int primary key, guests int, rate decimal(6, 2), arrives date default '2024-02-27'`;
  await pool.promise().query(`create table ${table} (${columns})`);
  for (const room of [11, 12, 11]) {
    console.log(await promisify(bookRoom)(room, room - 9).catch((error) => error.code));
  }
  await report('bill', ...[11, 12, 13].map((room) => () => bill(room, 3)));
  await report('headCount', headCount);
  await report('rooms', rooms);
}

main().finally(() => {
  pool.query(`drop table ${table}`, () => pool.end());
});
