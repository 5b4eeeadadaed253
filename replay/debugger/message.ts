/** A message of the inspector's protocol, with the fields that the relay looks at. */
export interface Message {
  id?: number;
  method?: string;
  params?: {
    patterns?: unknown;
    scriptId?: string;
    url?: string;
    reason?: string;
    hitBreakpoints?: string[];
    callFrames?: { location: { scriptId: string }; functionLocation?: { columnNumber?: number } }[];
  };
  result?: { breakpointId?: string };
}

export function parseMessage(text: string): Message {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    // The inspector answers it with the protocol's own error.
    return {};
  }
}
