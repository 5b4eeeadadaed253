// How code gives a response its status. Neither the recorder nor replay knows a framework, but all use HTTP's words.

/** `res.status(404)`, `reply.code(404)`, `ctx.status = 404`, `res.writeHead(404)`, `ctx.throw(404)` */
const SETS_STATUS = /(^|\.)(\w*[sS]tatus(Code)?|code|writeHead|throw|redirect)$/;

export const isStatus = (value: unknown): value is number =>
  Number.isInteger(value) && (value as number) >= 100 && (value as number) <= 599;

/** The status that a call or a setter of this name gives. */
export function statusSetBy(name: string, first: unknown): number | undefined {
  return isStatus(first) && SETS_STATUS.test(name) ? first : undefined;
}

/** The parameters, joined by commas, by which middleware knows an error handler. */
export const ERROR_HANDLER = /^_?e\w*,_?req\w*,_?res\w*,_?next$/;
