import fs from 'node:fs';

// Taken before the app runs, so that an app which replaces them, as test tools do, never sees our calls.
export const { appendFileSync, existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync } = fs;
export const { realpathSync, renameSync, rmdirSync, rmSync, statSync, unlinkSync, writeFileSync, writeSync } = fs;
