// What a database knows of the agents that ship to it.

/** An agent that has not reported for this long is unresponsive, and no longer counts against `maxHosts`. */
export const SILENCE_SECONDS = 20;

/** Rules that the agents of one app and environment follow, beside those of their rule file. */
export interface Publication {
  app: string;
  /** A value of SEAM_ENV. `''` is for agents that have none, and `*` for those whose environment has no rules. */
  environment: string;
  /** As a rule file spells them. */
  rules: unknown[];
  /** How many hosts of an environment follow them at once. No limit by default. */
  maxHosts?: number;
}

export interface Published extends Publication {
  publishedAt: string;
}

export interface Report {
  /** What the agent sent, unchecked. `reportedAgents` in cli/fleet.ts makes an AgentStatus of it. */
  status: unknown;
  /** By the database's clock. */
  silentSeconds: number;
}

export interface Fleet {
  /** The latest report of each agent that was heard lately. */
  reports(): Promise<Report[]>;
  published(): Promise<Published[]>;
  /** Replaces those of the same app and environment, and no rules take them back. Use `publish` in cli/fleet.ts. */
  publish(publication: Publication): Promise<void>;
}
