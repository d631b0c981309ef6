import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runAndAnalyze } from '../dist/analysis/index.js';

/** Evolves replicas of the Les Houches input, whose coefficients and powers are moved by a few per cent. Returns the set's folder. */
export async function evolveMembers(parent, name, members) {
  const [folder, draft] = [join(parent, name), join(parent, 'draft')];
  const card = readFileSync(new URL('../cards/dglap.slha', import.meta.url), 'utf8');
  mkdirSync(folder);
  for (let member = 0, draws = 0; member < members; member++) {
    const moved = (number) => (member === 0 ? number : (number * (1 + 0.03 * Math.sin((++draws) ** 2))).toFixed(6));
    const text = card.replace(/^( +term +\S+) +(\S+) +(\S+) +(\S+)/gm, (_, start, ...numbers) =>
      [start, ...numbers.slice(0, 3).map(moved)].join(' '),
    );
    await runAndAnalyze({ text }, { lhapdf: draft, output: [] });
    renameSync(join(draft, 'draft_0000.dat'), join(folder, `${name}_${String(member).padStart(4, '0')}.dat`));
    cpSync(join(draft, 'draft.info'), join(folder, `${name}.info`));
    rmSync(draft, { recursive: true });
  }
  const info = readFileSync(join(folder, `${name}.info`), 'utf8').replace(/^(NumMembers|ErrorType):.*\n/gm, '');
  writeFileSync(join(folder, `${name}.info`), `${info}NumMembers: ${members}\nErrorType: replicas\n`);
  return folder;
}
