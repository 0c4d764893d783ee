'use client';

import { useEffect } from 'react';
import { mountPanel, type PanelOptions } from '../../panel/src/index.ts';

/** Mounts the panel for as long as it is rendered. In production it does nothing. */
export function Panel({ target, nonce, theme, open, badge, readSource }: PanelOptions): null {
  useEffect(() => {
    // A target that is still null is one whose element has yet to mount.
    const panel = target === null ? undefined : mountPanel({ target, nonce, theme, open, badge, readSource });
    return () => panel?.unmount();
  }, [target, nonce, theme, open, badge, readSource]);
  return null;
}
