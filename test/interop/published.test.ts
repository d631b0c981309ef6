/** Cross sections at 14 TeV in the set-up of Gleisberg and Höche, JHEP 12 (2008) 039. */
import { run } from 'partonic/generator';
import { test } from 'vitest';
import { card, expectAgreement, scratch } from '../support/harness.js';
import { writeSet } from '../support/pdf-sets.js';
import { referenceJson, referenceRows, withReference } from './peers.js';

const COLUMNS = { '-4': 'c', '-3': 's', '-2': 'ubar', '-1': 'dbar', 1: 'd', 2: 'u', 3: 's', 4: 'c', 21: 'g' };

function cardOf({ process: final, jets }) {
  const rows = new Map(referenceRows('amplitudes/cteq6l1-at-mz.tsv').map((row) => [row.x, row]));
  const set = writeSet(scratch(), 'cteq', {
    members: [(id, x) => rows.get(x)?.[COLUMNS[id]] ?? 0],
    x: [...rows.keys(), 1],
    flavours: Object.keys(COLUMNS),
    alphaS: 0.13,
  });
  const apart = Array.from({ length: jets }, (_, k) => `require dr(l1, j${k + 1}) > 0.4`);
  return card({
    PROCESS: [`generate p p > ${final === 'jets' ? '' : final}${' j'.repeat(jets)}`],
    BEAMS: ['energies 7000 7000'],
    PDF: [`set ${set}`],
    SCALES: ['mur 91.188', 'muf 91.188'],
    SMINPUTS: ['1 132.51'],
    MODEL: ['sin2w 0.2222'],
    MASS: ['5 4.7', '6 174.3', '24 80.419'],
    VCKMIN: [`1 ${Math.sqrt(1 - 0.975 ** 2)}`, '2 0', '3 0', '4 0'],
    'DECAY 24': 2.048,
    CUTS: [
      ...(jets > 0 ? ['jets antikt 0.4', 'jet_pt 20', 'jet_y 2.5'] : []),
      ...(final === 'e+ ve' ? ['lepton_pt 20', 'lepton_eta 2.5', ...apart] : []),
    ],
  });
}

withReference('published leading-order cross sections', () => {
  const { entries } = referenceJson('amplitudes/published-lo.json', { entries: [] });
  test.each(entries.filter(({ recomputed }) => recomputed))('$process with $jets jets', async (entry) => {
    expectAgreement((await run(cardOf(entry), { events: 100_000 })).crossSection, ...entry.recomputed, 0.005);
  });
});
