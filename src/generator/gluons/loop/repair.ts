/** Cuts amplify every flaw of the legs. So they are put on shell, balanced and made transverse again, in the precision at hand. */
import type { KernelFamily } from '../../../core/simd/row-machine.js';
import type { Trees } from '../trees.js';
import { dot, plus, times, without } from '../vectors.js';

const [ON_SHELL, SUBTRACT, LAST_TWO, TRANSVERSE, NEGATE] = [0, 1, 2, 3, 4];

export class Repair {
  private readonly kernels: KernelFamily;

  constructor(private readonly trees: Trees) {
    this.kernels = trees.currents.machine.family(5, (n, key) => {
      const [own, other] = [n.load(0, 4), n.load(1, 4)];
      if (key === ON_SHELL) {
        const [energy, ...space] = own;
        n.store(0, [
          n.mul(energy, n.sqrt(n.mul(n.sum(space.map((part) => n.mul(part, part))), n.inverse(n.mul(energy, energy))))),
        ]);
      } else if (key === LAST_TWO) {
        const scaled = times(n, other, n.scale(n.mul(dot(n, own, own), n.inverse(dot(n, own, other))), 0.5));
        n.store(1, scaled);
        n.store(0, plus(n, own, scaled.map(n.negate)));
      } else if (key === TRANSVERSE)
        n.store(
          0,
          without(
            n,
            own,
            [1, 0, 0, 0].map((part) => n.constant(part)),
            other,
          ),
        );
      else n.store(0, key === NEGATE ? other.map(n.negate) : plus(n, own, other.map(n.negate)));
    });
  }

  /** The last leg but one keeps its direction, and the last takes what is left. */
  queue(): void {
    const { trees, kernels } = this;
    const { currents, legs } = trees;
    const [{ machine }, at] = [currents, (leg: number): number => currents.momentum(1 << leg)];
    for (let leg = 0; leg < legs - 1; leg++) {
      machine.row(kernels(ON_SHELL), at(leg));
      machine.row(kernels(leg === 0 ? NEGATE : leg < legs - 2 ? SUBTRACT : LAST_TWO), at(legs - 1), at(leg));
    }
    for (let leg = 0; leg < legs; leg++) machine.row(kernels(TRANSVERSE), trees.polarisation(leg), at(leg));
  }
}
