import AxeBuilder from '@axe-core/playwright';
import { expect, test } from '../support/test.ts';

for (const [colorScheme, width] of [
  ['light', 1440],
  ['dark', 1440],
  ['light', 400],
]) {
  test(`no serious axe finding and no sideways scroll: ${colorScheme}, ${width} px`, async ({
    app,
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    const screens = [
      ['sites', 'Failures', app.detail],
      ['sites', 'Objects', page.getByRole('list', { name: 'State' })],
      ['forum', 'Graph', app.cards.first()],
      ['forum', 'Queries', page.getByRole('listbox', { name: 'Queries' })],
      ['explore', 'Failures', app.detail],
      ['database', 'Failures', page.getByText('Nothing has been checked')],
      ['database', 'Graph', page.getByRole('grid'), 'Try a sample'],
    ];
    for (const [name, tab, ready, button] of screens) {
      await app.open(name);
      if (button) await app.button(button).click();
      await app.tab(tab).click();
      await expect(ready).toBeVisible();
      const { violations } = await new AxeBuilder({ page }).analyze();
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      expect(
        serious.map(({ id, nodes }) => `${name} ${tab} ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
      ).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      if (width > 400) expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBe(900);
    }
    await expect(page.locator('.panel-root')).toHaveCSS(
      'background-color',
      colorScheme === 'dark' ? 'rgb(21, 23, 28)' : 'rgb(255, 255, 255)',
    );
  });
}
