let accessToken = '';

async function api(path, body) {
  const response = await fetch(`/api/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { 'content-type': 'application/json', authorization: `Bearer ${accessToken}` },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${path} gave ${response.status}`);
  return response.json();
}

function show(selector, text) {
  document.querySelector(selector).textContent = text;
}

async function quote(sku) {
  const { name, total } = await api('quotes', { sku, quantity: 2 });
  show('output', `2 × ${name}: ${(total / 100).toFixed(2)}`);
}

const session = await api('login', { user: 'demo', password: 'only-for-the-demo-1' });
accessToken = session.accessToken;
show('h1', `Shop, signed in as ${session.user}`);
for (const { sku, name } of await api('products')) {
  const button = Object.assign(document.createElement('button'), { textContent: name, onclick: () => quote(sku) });
  document.querySelector('ul').appendChild(document.createElement('li')).append(button);
}
