import { Panel } from 'holdfast/react';

export const metadata = { icons: 'data:,' };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        {children}
        <Panel open />
      </body>
    </html>
  );
}
