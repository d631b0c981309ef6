/** The same provider as a program. Each line that it reads is a call, with tabs between the fields, and gets one line back. */
import { createInterface } from 'node:readline';
import { OLP_EvalSubProcess2, OLP_Order, OLP_SetParameter, OLP_Start } from './zh-provider.mjs';

function answer([call, ...fields]) {
  if (call === 'eval') {
    const [label, mu, ...momenta] = fields.map(Number);
    return OLP_EvalSubProcess2(label, momenta, mu).join(' ');
  }
  if (call === 'order') OLP_Order(fields[0], fields[1]);
  else if (call === 'start') OLP_Start(fields[0]);
  else if (call === 'set') OLP_SetParameter(fields[0], Number(fields[1]));
  else return `error unknown call ${call}`;
  return 'ok';
}

for await (const line of createInterface({ input: process.stdin }))
  process.stdout.write(`${answer(line.split('\t'))}\n`);
