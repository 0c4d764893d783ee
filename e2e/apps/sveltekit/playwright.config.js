export default {
  testDir: 'tests',
  reporter: 'list',
  timeout: 60_000,
  use: { baseURL: process.env.SITE, launchOptions: { executablePath: process.env.CHROME_PATH } },
};
