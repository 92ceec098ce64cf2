// Starts `linlam lsp` for .lin files; the server does all the rest.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("linlam").get("path");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "linlam" }));
  client = new LanguageClient("linlam", { command, args: ["lsp"] }, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
