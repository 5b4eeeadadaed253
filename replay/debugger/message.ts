/** A message of the inspector's protocol. Whoever handles a method knows the type of its `params` and its `result`. */
export interface Message {
  id?: number;
  method?: string;
  params?: object;
  result?: object;
  error?: { code: number; message: string };
}

export function parseMessage(text: string): Message {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    // The inspector answers it with the protocol's own error.
    return {};
  }
}

/** Each object within a message, outermost first. The user's own data, which came by value, is left out. */
export function partsOf(top: unknown): Record<string, unknown>[] {
  const parts = [top].filter((each): each is Record<string, unknown> => typeof each === 'object' && each !== null);
  for (const part of parts) {
    const isData = typeof part.type === 'string' && !('name' in part) && part.subtype !== 'internal#location';
    for (const [key, value] of Object.entries(part))
      if (typeof value === 'object' && value !== null && !(isData && key === 'value')) parts.push(value as typeof part);
  }
  return parts;
}
