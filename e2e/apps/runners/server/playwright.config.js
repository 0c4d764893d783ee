const baseURL = `http://127.0.0.1:${process.env.PORT}`;

export default {
  reporter: 'list',
  fullyParallel: true,
  workers: 2,
  webServer: { command: process.env.COMMAND ?? 'npx holdfast run -- node app.js', url: baseURL },
  use: { baseURL, holdfastServer: true, launchOptions: { executablePath: process.env.CHROME_PATH } },
};
