import postgres from 'postgres';
import { report } from './kit.cjs';

const sql = postgres(process.env.PG_URL, { max: 1, transform: postgres.camel });

async function readings({ sensors, above }) {
  const rows = await sql`
    select sensor_id, celsius from readings
    where sensor_id in ${sql(sensors)} ${above === undefined ? sql`` : sql`and celsius > ${above}`}
    order by ${sql('celsius')} desc`;
  const [warmest] = rows;
  return { count: rows.count, command: rows.command, warmest, all: rows.map((row) => row.celsius) };
}

async function ingest(batch) {
  try {
    return await sql.begin(async (tx) => {
      await tx`insert into readings ${tx(batch, 'sensorId', 'celsius')}`;
      const [{ mean }] = await tx`select avg(celsius)::float as mean from readings`;
      return mean.toFixed(2);
    });
  } catch (error) {
    if (!(error instanceof sql.PostgresError)) throw error;
    return { rejected: error.constraint_name };
  }
}

async function peaks() {
  const found = [];
  for await (const rows of sql`select celsius from readings order by celsius`.cursor(2)) {
    found.push(Math.max(...rows.map(({ celsius }) => celsius)));
  }
  return found;
}

await sql`create temp table readings (sensor_id int, celsius int check (celsius > -274))`;
await report('ingest', () => ingest([18, 21, 25, 9, 30].map((celsius, i) => ({ sensorId: i % 3, celsius }))));
await report('ingest', () => ingest([{ sensorId: 1, celsius: -300 }]));
await report(
  'readings',
  () => readings({ sensors: [0, 1] }),
  () => readings({ sensors: [1, 2], above: 22 }),
);
await report('peaks', peaks);
await sql.end();
