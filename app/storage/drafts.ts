/** A stored format: see docs/playground.md before changing it. */
interface Draft {
  version: 1;
  code: string;
}

const keyOf = (scenario: string): string => `holdfast.draft.${scenario}`;

export function loadDraft(scenario: string): string | undefined {
  try {
    const draft = JSON.parse(localStorage.getItem(keyOf(scenario)) ?? 'null') as Partial<Draft> | null;
    return typeof draft?.code === 'string' ? draft.code : undefined;
  } catch {
    return undefined;
  }
}

/** Returns false if the browser would not store it. */
export function saveDraft(scenario: string, code: string): boolean {
  try {
    localStorage.setItem(keyOf(scenario), JSON.stringify({ version: 1, code } satisfies Draft));
    return true;
  } catch {
    return false;
  }
}

export function removeDraft(scenario: string): void {
  if (loadDraft(scenario) !== undefined) localStorage.removeItem(keyOf(scenario));
}
