import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import '../packages/panel-ui/src/styles/tokens.css';
import '../packages/panel-ui/src/styles/controls.css';
import './styles/shell.css';
import './styles/workbench.css';
import { followLocation } from './navigation.ts';
import { Shell } from './shell/shell.tsx';

followLocation();
createRoot(document.getElementById('app')!).render(
  <StrictMode>
    <Shell />
  </StrictMode>,
);
