import { expect, test } from 'holdfast/playwright';

async function takeNine({ page }) {
  await page.goto('/');
  await page.getByText('Take one').click();
  await expect(page.locator('output')).toHaveText('2');
  await page.getByText('Take nine').click();
  await expect(page.locator('output')).toHaveText('-6');
}

test('passes: the option is off', takeNine);

test.describe(() => {
  test.use({ holdfastServer: true });
  test('fails: a route breaks a rule', takeNine);
});
