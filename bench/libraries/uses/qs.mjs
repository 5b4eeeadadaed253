import qs from 'qs';
import { orders } from '../inputs.mjs';

const queries = ['a=1&b=2', 'a[b][c]=d&a[e][]=1&a[e][]=2', 'a[3]=x&a[1]=y', 'q=%E2%9C%93+ok&bad=%E2', 'a.b=c', '&&='];

export const uses = [
  [(query) => qs.parse(query, { allowDots: true }), queries],
  [(order) => qs.stringify(order, { arrayFormat: 'brackets' }), orders],
];
