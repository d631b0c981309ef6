import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const dbar = (x) => 0.1939875 * x ** -0.1 * (1 - x) ** 6;

/** x f of the Les Houches input (hep-ph/0204316), without strange quarks. */
export const TOY = {
  '-2': (x) => (1 - x) * dbar(x),
  '-1': dbar,
  1: (x) => 3.06432 * x ** 0.8 * (1 - x) ** 4 + dbar(x),
  2: (x) => 5.1072 * x ** 0.8 * (1 - x) ** 3 + (1 - x) * dbar(x),
  21: (x) => 1.7 * x ** -0.1 * (1 - x) ** 5,
};

const X_KNOTS = [...Array.from({ length: 500 }, (_, i) => 1 / (1 + Math.exp(20 - (27 * i) / 499))), 1];

/**
 * Writes an LHAPDF set with a fixed alpha_s, and returns its folder. Each member is a function (flavour, x, q) => x f;
 * by default there is one, the toy densities at every scale.
 */
export function writeSet(
  parent,
  name,
  {
    members = [(id, x) => TOY[id](x)],
    info = '',
    x = X_KNOTS,
    q = [1, 100, 1e5],
    flavours = Object.keys(TOY),
    alphaS = 0.118,
  } = {},
) {
  const folder = join(parent, name);
  mkdirSync(folder);
  const coupling = `AlphaS_Type: ipol\nAlphaS_Qs: [1, 10, 1e5]\nAlphaS_Vals: [${alphaS}, ${alphaS}, ${alphaS}]\n`;
  writeFileSync(
    join(folder, `${name}.info`),
    `SetDesc: "for tests"\nNumMembers: ${members.length}\n${coupling}${info}`,
  );
  for (const [index, member] of members.entries()) {
    const rows = x.flatMap((fraction) => q.map((scale) => flavours.map((id) => member(id, fraction, scale)).join(' ')));
    const lines = ['Format: lhagrid1', '---', x.join(' '), q.join(' '), flavours.join(' '), ...rows, '---', ''];
    writeFileSync(join(folder, `${name}_${String(index).padStart(4, '0')}.dat`), lines.join('\n'));
  }
  return folder;
}
