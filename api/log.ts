import path from 'node:path';
import { Log } from '../agent/log.js';
import type { LogLevel, Settings } from './options.js';

const LEVELS: LogLevel[] = ['debug', 'info', 'warn', 'error', 'silent'];
const LOG_FILE = { maxSize: 1_000_000, maxFiles: 2 };
const MOST_SAID = 1000;

const logs = new Map<string | undefined, Log>();
const said = new Set<string>();

export function isLogged({ logLevel = 'warn' }: Settings, level: LogLevel): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(logLevel);
}

/** It never throws. The message must be masked already. */
export function log(settings: Settings, level: LogLevel, message: string, once = false): void {
  if (!isLogged(settings, level) || (once && (said.has(message) || said.size >= MOST_SAID))) return;
  if (once) said.add(message);
  const { logger, logFile } = settings;
  try {
    logger?.(level, message);
    if (logger && !logFile) return;
  } catch {
    // The line goes where it would have gone without a logger.
  }
  const target = logs.get(logFile) ?? new Log(logFile ? { path: path.resolve(logFile), ...LOG_FILE } : undefined);
  logs.set(logFile, target);
  target.info(`${level === 'warn' ? 'warning' : level}: ${message}`);
}

/** For the parts of the agent that a seam uses. */
export class SeamLog extends Log {
  settings: Settings = {};

  override warn(message: string): void {
    log(this.settings, 'warn', message, true);
  }

  override info(message: string): void {
    log(this.settings, 'info', message);
  }
}
