export default {
  testDir: 'browser',
  workers: 1,
  reporter: [['list'], ['holdfast/storyboard']],
  use: { baseURL: process.env.SITE, launchOptions: { executablePath: process.env.CHROME_PATH } },
};
