import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import '../packages/panel/src/views/styles/tokens.css';
import '../packages/panel/src/views/styles/controls.css';
import '../packages/panel/src/views/styles/tree.css';
import './styles/shell.css';
import './styles/workbench.css';
import './styles/database.css';
import { followLocation } from './navigation.ts';
import { Shell } from './shell/shell.tsx';

followLocation();
createRoot(document.getElementById('app')!).render(
  <StrictMode>
    <Shell />
  </StrictMode>,
);
