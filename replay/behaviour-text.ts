// An accepted behaviour is one text: a digest, then after a space the answers that it rests on, as JSON.

export const digestIn = (behaviour: string | undefined): string | undefined => behaviour?.split(' ', 1)[0];

export const answersIn = (behaviour: string | undefined): string | undefined => /^\S+ (.+)/s.exec(behaviour ?? '')?.[1];

export const behaviourText = (digest: string, answers: unknown[]): string =>
  answers.length > 0 ? `${digest} ${JSON.stringify(answers)}` : digest;
