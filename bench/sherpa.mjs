// Sherpa 2.2, as conda-forge builds it, for partons alone. PARTONIC_COMIX names its program.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PIN, SCRATCH } from './measure.mjs';

export const SHERPA = process.env.PARTONIC_COMIX;

/** Writes a card for pp at the scale of the Z mass. The result runs it on one core, and stops it after `patience` seconds. */
export function sherpaRun({ energy, settings, process, cuts }, patience) {
  const cwd = mkdtempSync(join(SCRATCH, 'sherpa-'));
  writeFileSync(
    join(cwd, 'Run.dat'),
    `(run){
BEAM_1 2212 ${energy}; BEAM_2 2212 ${energy}; SCALES VAR{8315.25};
SHOWER_GENERATOR None; FRAGMENTATION Off; MI_HANDLER None; BEAM_REMNANTS 0; ME_QED Off;
${settings}
}(run)
(processes){
Process 93 93 -> ${process} End process;
}(processes)
(selector){
${cuts}
}(selector)
`,
  );
  const [command, ...words] = [...PIN, SHERPA];
  return (events) => {
    const { status, error, stdout } = spawnSync(command, [...words, `EVENTS=${events}`], {
      cwd,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      timeout: 1000 * patience,
      killSignal: 'SIGKILL',
    });
    const isStopped = error?.code === 'ETIMEDOUT';
    if (status !== 0 && !isStopped) throw error ?? new Error(`Sherpa ended with status ${status}.`);
    return { isStopped, stdout };
  };
}
