const { FORCE_COLOR } = process.env;
const enabled =
  FORCE_COLOR === undefined
    ? process.stdout.isTTY === true && process.stdout.hasColors()
    : FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';

export type Paint = (text: string) => string;

function paint(on: number, off: number): Paint {
  return (text) => (enabled && text ? `\x1b[${on}m${text}\x1b[${off}m` : text);
}

export const bold: Paint = paint(1, 22);
export const dim: Paint = paint(2, 22);
export const red: Paint = paint(31, 39);
export const green: Paint = paint(32, 39);
export const yellow: Paint = paint(33, 39);
