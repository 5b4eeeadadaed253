import Papa from 'papaparse';
import { orders } from '../inputs.mjs';

const files = ['a,b\n1,2\n3,4', 'a;b\r\n"x;y";"q""q"', 'a\tb\ntrue\t2024-02-29T00:00:00Z', 'a,a\n1,2,3', '"open', ''];

function rowsOf(text) {
  const rows = [];
  Papa.parse(text, { step: ({ data }) => rows.push(data) });
  return rows;
}

export const uses = [
  [(text) => Papa.parse(text, { header: true, dynamicTyping: true }), files],
  [(text) => rowsOf(text), files],
  [(order) => Papa.unparse(order.lines), orders],
];
