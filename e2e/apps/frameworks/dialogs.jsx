import * as Dialog from '@radix-ui/react-dialog';
import { is } from 'holdfast';
import { createRoot } from 'react-dom/client';

is.valid(is.integer, ['a failure to look at']);
const box = { position: 'fixed', top: 40, left: 400, padding: 30, background: '#fff', transform: 'scale(1)' };

createRoot(document.querySelector('#root')).render(
  <>
    <Dialog.Root>
      <Dialog.Trigger>Open Radix</Dialog.Trigger>
      <Dialog.Portal>
        <Dialog.Overlay style={{ position: 'fixed', inset: 0, background: '#0005' }} />
        <Dialog.Content aria-describedby={undefined} style={box}>
          <Dialog.Title>Radix</Dialog.Title>
          <input aria-label="In Radix" />
          <Dialog.Close>Close Radix</Dialog.Close>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
    <button onClick={() => document.querySelector('dialog').showModal()}>Open native</button>
    <dialog
      style={{ ...box, margin: 0 }}
      onClick={({ target, currentTarget }) => target.tagName === 'INPUT' || currentTarget.close()}
    >
      <input aria-label="In native" />
      <button>Close native</button>
    </dialog>
    <button
      style={{ position: 'fixed', right: 16, bottom: 16, padding: 16 }}
      onClick={({ target }) => (target.textContent = 'Chatting')}
    >
      Chat
    </button>
  </>,
);
