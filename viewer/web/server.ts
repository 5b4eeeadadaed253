import type { Api, Input, Output } from '../api/index.js';

const token = new URLSearchParams(location.search).get('token');

export async function ask<Name extends keyof Api>(name: Name, input: Input<Name>): Promise<Output<Name>> {
  const headers = { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' };
  const response = await fetch(`/api/${name}`, { method: 'POST', headers, body: JSON.stringify(input) }).catch(() => {
    throw new Error('The viewer has stopped. Run `seam-agent view` again, and open the URL that it prints.');
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
