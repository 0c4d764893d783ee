import { assert, watch } from 'holdfast';

interface Tank {
  level: number;
}

const tank: Tank = { level: 1 };
watch(tank, { inPlace: true, invariants: { filled: ({ level }) => level > 0 } });
assert(document.title !== 'COSTLY CONDITION');
tank.level = 0;
