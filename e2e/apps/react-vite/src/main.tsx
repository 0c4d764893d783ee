import { Panel } from 'holdfast/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Shop } from './shop.tsx';

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Shop />
    {location.search === '?component' && <Panel theme="dark" open />}
  </StrictMode>,
);
