// Make the download button save the page's source, where the theme would open it in a new tab.
function tsbSave(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
}

for (const button of document.querySelectorAll("a.btn-download-source-button")) {
  button.removeAttribute("target");
  button.download = "";
  // Browsers ignore `download` on a page opened from disk. There a script hands over the text.
  if (location.protocol !== "file:") continue;
  button.addEventListener("click", (event) => {
    event.preventDefault();
    document.head.appendChild(document.createElement("script")).src = `${button.href}.js`;
  });
}
