import { and, desc, eq, gte, relations, sql, TransactionRollbackError } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable, serial, text } from 'drizzle-orm/pg-core';
import pg from 'pg';
import { report } from './kit.cjs';

const teams = pgTable('teams', { id: serial().primaryKey(), name: text().notNull(), seats: integer().notNull() });
const tickets = pgTable('tickets', { id: serial().primaryKey(), teamId: integer('team_id'), points: integer() });
const schema = {
  teams,
  tickets,
  teamRelations: relations(teams, ({ many }) => ({ tickets: many(tickets) })),
  ticketRelations: relations(tickets, ({ one }) => ({
    team: one(teams, { fields: [tickets.teamId], references: [teams.id] }),
  })),
};

const client = new pg.Client(process.env.PG_URL);
await client.connect();
const db = drizzle(client, { schema });

async function workload(minimum) {
  const points = sql`sum(${tickets.points})`.mapWith(Number);
  return await db
    .select({ team: teams.name, points })
    .from(teams)
    .innerJoin(tickets, eq(tickets.teamId, teams.id))
    .where(and(gte(tickets.points, minimum), gte(teams.seats, 0)))
    .groupBy(teams.name)
    .orderBy(desc(points));
}

async function takeSeats(name, count) {
  try {
    return await db.transaction(async (tx) => {
      const [team] = await tx
        .update(teams)
        .set({ seats: sql`${teams.seats} - ${count}` })
        .where(eq(teams.name, name))
        .returning();
      if (team.seats < 0) tx.rollback();
      return team;
    });
  } catch (error) {
    if (error instanceof TransactionRollbackError) return 'full';
    throw error;
  }
}

async function board(name) {
  const team = await db.query.teams.findFirst({
    where: (table, operators) => operators.eq(table.name, name),
    with: { tickets: { columns: { points: true }, orderBy: (table, { asc }) => [asc(table.points)] } },
  });
  return team.tickets.map(({ points }) => points);
}

await client.query(`
  create temp table teams (id serial primary key, name text, seats int);
  create temp table tickets (id serial primary key, team_id int, points int);
  insert into teams (name, seats) values ('api', 3), ('web', 1);
  insert into tickets (team_id, points) values (1, 5), (1, 2), (2, 8), (2, 1)`);
await report('workload', () => workload(2));
for (const name of ['api', 'web']) await report('takeSeats', () => takeSeats(name, 2));
for (const name of ['api', 'ops']) await report('board', () => board(name));
await client.end();
