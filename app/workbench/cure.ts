import { editCode } from '../navigation.ts';
import { run } from '../runner/actions.ts';
import type { Cure } from '../scenarios/index.ts';
import { useApp } from '../state.ts';

/** Makes the edit or takes it back, shows its line, and runs the result. */
export function toggleCure({ sick, cured }: Cure): Promise<void> {
  const { code } = useApp.getState();
  const [from, to] = code.includes(sick) ? [sick, cured] : [cured, sick];
  editCode(code.replace(from, () => to));
  useApp.setState({ jump: { line: code.slice(0, code.indexOf(from)).split('\n').length, focus: false } });
  return run();
}
