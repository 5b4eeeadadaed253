// The names by which the relay and the process that replays know each other's things.

/** The global through which the relay reaches the `Debuggee`. */
export const DEBUGGEE = '$seamDebuggee';
/** The `file` of a source map that the engine wrote. */
export const OWN_MAP = 'seam-agent';
/** Begins the description of a symbol that stands for what was not recorded. */
export const MARK = 'seam-agent:';
/** The key under which a view says that there is more to its object. */
export const REST = '…';

/** No blackbox pattern of ours matches these scripts, so V8 stops in them. */
export const END_OF_REPLAY_URL = 'file:///seam-agent/end-of-replay.js';
export const CAUSE_URL = 'file:///seam-agent/cause.js';
/** Names what the relay evaluates, which no client is to hear of. */
export const RELAY_URL = 'seam-agent:relay';
