// The server breaks off an upload that is too large, which a browser shows as a lost connection. This says why beforehand.
document.addEventListener("change", ({ target }) => {
    if (target.dataset.maxBytes) {
        const isTooLarge = target.files[0]?.size > target.dataset.maxBytes;
        target.setCustomValidity(isTooLarge ? "This file is too large. Split it, or use limen import on the server." : "");
    }
});
