// The tables of a PostgreSQL store, and the functions that are all that an agent's role may use.
import { AGENT_MEMORY_SECONDS, DELETED_MEMORY_SECONDS } from '../database.js';
import { SILENCE_SECONDS } from '../fleet.js';

/** How many recordings one call of `expire` deletes, so that no transaction is long. */
const EXPIRY_BATCH = 5000;
/** A function runs with its owner's rights, so it must find no name in a schema that others can write to. */
const DEFINER = 'SECURITY DEFINER SET search_path = pg_catalog, pg_temp';

/** `tx` is the transaction that last wrote a row, by which a live list finds what is new. */
const tables = (s: string): string => `
  CREATE TABLE ${s}.format (version integer NOT NULL, usable_from integer NOT NULL);
  INSERT INTO ${s}.format VALUES (0, 1);
  CREATE TABLE ${s}.recordings (
    id text COLLATE "C" PRIMARY KEY, app text NOT NULL, environment text NOT NULL, started_at timestamptz NOT NULL,
    tx bigint NOT NULL DEFAULT txid_current(), summary text NOT NULL, notes text);
  CREATE INDEX ON ${s}.recordings (tx);
  CREATE INDEX ON ${s}.recordings (started_at);
  CREATE TABLE ${s}.bodies (key text COLLATE "C" PRIMARY KEY, record bytea NOT NULL);
  -- The default compression would be most of the cost of storing. Not every server has this one.
  DO $$ BEGIN EXECUTE 'ALTER TABLE ${s}.bodies ALTER record SET COMPRESSION lz4';
  EXCEPTION WHEN syntax_error OR feature_not_supported THEN NULL; END $$;
  CREATE TABLE ${s}.sources (
    key text COLLATE "C" PRIMARY KEY, record bytea NOT NULL, used_at timestamptz NOT NULL DEFAULT now());
  CREATE TABLE ${s}.deleted (
    id text COLLATE "C" PRIMARY KEY, tx bigint NOT NULL DEFAULT txid_current(),
    deleted_at timestamptz NOT NULL DEFAULT now());
  CREATE INDEX ON ${s}.deleted (tx);
  CREATE INDEX ON ${s}.deleted (deleted_at);
  CREATE TABLE ${s}.agents (
    id text PRIMARY KEY, app text NOT NULL, environment text NOT NULL, host text NOT NULL,
    queued_at timestamptz NOT NULL, seen_at timestamptz NOT NULL, status text NOT NULL);
  CREATE INDEX ON ${s}.agents (app, environment);
  CREATE TABLE ${s}.rules (
    app text, environment text, rules text NOT NULL, max_hosts bigint, published_at timestamptz NOT NULL,
    PRIMARY KEY (app, environment));
  CREATE TABLE ${s}.retention (app text PRIMARY KEY, ms bigint NOT NULL, checked_at timestamptz);`;

/** Rows are written in the order of their keys, so that two agents with the same dump cannot deadlock. */
const shipping = (s: string): string => `
  CREATE FUNCTION ${s}.lacking_sources(keys text[]) RETURNS SETOF text LANGUAGE sql ${DEFINER} AS $$
    UPDATE ${s}.sources SET used_at = now() WHERE key IN (
      SELECT key FROM ${s}.sources WHERE key = ANY (keys) AND used_at < now() - interval '1 hour' ORDER BY key FOR UPDATE);
    SELECT wanted FROM unnest(keys) wanted WHERE NOT EXISTS (SELECT FROM ${s}.sources WHERE key = wanted) $$;

  CREATE FUNCTION ${s}.add_sources(keys text[], records bytea[]) RETURNS void LANGUAGE sql ${DEFINER} AS $$
    INSERT INTO ${s}.sources (key, record) SELECT * FROM unnest(keys, records) ORDER BY 1 ON CONFLICT DO NOTHING $$;

  CREATE FUNCTION ${s}.add_recordings(
    ids text[], apps text[], environments text[], times float8[], summaries text[], starts integer[], sizes integer[],
    records bytea) RETURNS integer LANGUAGE sql ${DEFINER} AS $$
    WITH given AS (
      SELECT DISTINCT ON (id) * FROM unnest(ids, apps, environments, times, summaries, starts, sizes)
        AS u (id, app, environment, ms, summary, start, size) ORDER BY id),
    added AS (
      INSERT INTO ${s}.recordings (id, app, environment, started_at, summary)
      SELECT id, app, environment, least(to_timestamp(ms / 1000), now()), summary FROM given
      WHERE (SELECT true FROM ${s}.deleted d WHERE d.id = given.id COLLATE "C") IS NULL
      ORDER BY id ON CONFLICT DO NOTHING RETURNING id),
    stored AS (
      INSERT INTO ${s}.bodies SELECT id, substring(records FROM start + 1 FOR size) FROM given
      WHERE id IN (SELECT id FROM added) ON CONFLICT DO NOTHING)
    SELECT count(*)::integer FROM added $$;`;

/** Hosts stand in a queue, in the order in which they began to report. The first `max_hosts` of them are chosen. */
const reporting = (s: string): string => `
  CREATE FUNCTION ${s}.report(its_id text, its_app text, its_environment text, its_host text, its_status text)
  RETURNS TABLE (rules text, max_hosts bigint, is_chosen boolean) LANGUAGE plpgsql ${DEFINER} AS $$
  DECLARE
    lately CONSTANT timestamptz := now() - interval '${SILENCE_SECONDS} seconds';
    queued timestamptz;
  BEGIN
    UPDATE ${s}.agents SET seen_at = now(), status = its_status
    WHERE id = its_id AND seen_at > lately RETURNING queued_at INTO queued;
    IF queued IS NULL THEN
      -- One joins at a time, so that two cannot both take the last place.
      PERFORM pg_advisory_xact_lock(hashtext('seam-agent queue'), hashtext(its_app));
      SELECT coalesce(min(queued_at), clock_timestamp()) INTO queued FROM ${s}.agents
      WHERE app = its_app AND environment = its_environment AND host = its_host AND seen_at > lately;
      INSERT INTO ${s}.agents VALUES (its_id, its_app, its_environment, its_host, queued, now(), its_status)
      ON CONFLICT (id) DO UPDATE SET queued_at = queued, seen_at = now(), status = its_status;
    END IF;
    RETURN QUERY SELECT r.rules, r.max_hosts, r.max_hosts IS NULL OR r.max_hosts > (
        SELECT count(DISTINCT a.host) FROM ${s}.agents a
        WHERE a.app = its_app AND a.environment = its_environment AND a.seen_at > lately
          AND a.host <> its_host AND (a.queued_at, a.host) < (queued, its_host))
      FROM ${s}.rules r WHERE r.app = its_app AND r.environment IN (its_environment, '*')
      ORDER BY r.environment = '*' LIMIT 1;
  END $$;

  CREATE FUNCTION ${s}.leave(its_id text) RETURNS void LANGUAGE sql ${DEFINER} AS $$
    DELETE FROM ${s}.agents WHERE id = its_id $$;`;

/** Deletes the recordings that `where` chooses, as a list of common table expressions. `gone` has their ids. */
export const deleting = (s: string, where: string): string => `
  gone AS (DELETE FROM ${s}.recordings WHERE ${where} RETURNING id),
  emptied AS (DELETE FROM ${s}.bodies WHERE key = ANY (ARRAY(SELECT id FROM gone))),
  remembered AS (
    INSERT INTO ${s}.deleted (id) SELECT id FROM gone
    ON CONFLICT (id) DO UPDATE SET tx = excluded.tx, deleted_at = excluded.deleted_at)`;

/** It takes no age from its caller, so an agent's role cannot use it to delete more than the owner chose. */
const expiring = (s: string): string => `
  CREATE FUNCTION ${s}.expire() RETURNS integer LANGUAGE plpgsql ${DEFINER} AS $$
  DECLARE
    policy record;
    expired text[] := '{}';
  BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('seam-agent expiry'), hashtext('${s}'));
    -- However many agents ask, an age that has been caught up with is looked at only now and then.
    FOR policy IN SELECT app, now() - ms * interval '1 millisecond' AS earliest FROM ${s}.retention
      WHERE checked_at IS NULL OR checked_at < now() - interval '10 seconds' LOOP
      expired := expired || ARRAY(
        SELECT id FROM ${s}.recordings r WHERE started_at < policy.earliest AND notes IS NULL
          AND (r.app = policy.app OR policy.app = '*' AND r.app NOT IN (SELECT app FROM ${s}.retention))
        ORDER BY started_at LIMIT ${EXPIRY_BATCH} - cardinality(expired) FOR UPDATE SKIP LOCKED);
      UPDATE ${s}.retention SET checked_at = now() WHERE app = policy.app AND cardinality(expired) < ${EXPIRY_BATCH};
    END LOOP;
    DELETE FROM ${s}.agents WHERE seen_at < now() - interval '${AGENT_MEMORY_SECONDS} seconds';
    DELETE FROM ${s}.deleted WHERE deleted_at < now() - interval '${DELETED_MEMORY_SECONDS} seconds';
    -- A source is marked as used, within the hour, by every dump that holds it.
    DELETE FROM ${s}.sources WHERE key IN (
      SELECT key FROM ${s}.sources
      WHERE used_at < (SELECT coalesce(min(started_at), now()) FROM ${s}.recordings) - interval '1 day'
      FOR UPDATE SKIP LOCKED);
    WITH ${deleting(s, 'id = ANY (expired)')} SELECT array_agg(id) INTO expired FROM gone;
    RETURN coalesce(cardinality(expired), 0);
  END $$;`;

const first = (s: string): string => `
  ${tables(s)} ${shipping(s)} ${reporting(s)} ${expiring(s)}
  REVOKE ALL ON FUNCTION ${s}.lacking_sources, ${s}.add_sources, ${s}.add_recordings, ${s}.report, ${s}.leave,
    ${s}.expire FROM PUBLIC;
  CREATE FUNCTION ${s}.seam_format() RETURNS ${s}.format LANGUAGE sql ${DEFINER} AS $$ SELECT * FROM ${s}.format $$;`;

/**
 * The Nth takes a quoted schema from format N - 1 to N. One that was released never changes. One that older agents
 * cannot work with must raise `usable_from`.
 */
export const MIGRATIONS = [first];
