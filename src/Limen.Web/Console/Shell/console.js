// The console works without this script. It adds local times, refreshing, and a few shortcuts.
(() => {
    const REFRESH_MS = 2000;

    const showLocalTimes = root => {
        for (const time of root.querySelectorAll("time[datetime]")) {
            const at = new Date(time.dateTime);
            const clock = at.toLocaleTimeString("en-GB");
            const isToday = at.toDateString() === new Date().toDateString();
            time.textContent = "rough" in time.dataset
                ? at.toLocaleString("en-GB", { weekday: "short", hour: "2-digit", minute: "2-digit" })
                : isToday ? clock : `${at.toLocaleDateString("sv")} ${clock}`;
            time.title = at.toString();
        }
    };

    // An element with an id and data-live is replaced by its newer self, unless someone is using it.
    let isPaused = false;
    const isInUse = part => part.querySelector(":focus") || (!getSelection().isCollapsed && part.contains(getSelection().anchorNode));
    const refresh = async () => {
        const parts = [...document.querySelectorAll("[data-live]")];
        if (parts.length && !isPaused && !document.hidden) {
            try {
                const answer = await fetch(location.href, { headers: { "X-Refresh": "1" } });
                if (answer.redirected) {
                    location.assign(answer.url);
                    return;
                }
                const page = new DOMParser().parseFromString(await answer.text(), "text/html");
                showLocalTimes(page);
                for (const part of parts) {
                    const next = page.getElementById(part.id);
                    if (next && !isPaused && !isInUse(part) && next.outerHTML !== part.outerHTML) {
                        const offsets = [...part.querySelectorAll(".scroll")].map(table => table.scrollLeft);
                        part.replaceWith(next);
                        next.querySelectorAll(".scroll").forEach((table, index) => table.scrollLeft = offsets[index] ?? 0);
                    }
                }
                document.body.classList.toggle("stale", !answer.ok);
            } catch {
                document.body.classList.add("stale");
            }
        }
        setTimeout(refresh, REFRESH_MS);
    };

    document.addEventListener("submit", event => {
        const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
        if (question && !confirm(question)) {
            event.preventDefault();
        }
    });

    document.addEventListener("click", async ({ target }) => {
        if (target.matches("[data-pause]")) {
            isPaused = !isPaused;
            target.textContent = isPaused ? "Resume" : "Pause";
        } else if (target.matches("[data-copy]")) {
            await navigator.clipboard.writeText(document.getElementById(target.dataset.copy).textContent);
            target.textContent = "Copied";
        } else if (target.matches("[data-select-all]")) {
            target.closest("table").querySelectorAll("tbody input[type=checkbox]:enabled").forEach(box => box.checked = target.checked);
        }
    });

    document.addEventListener("keydown", event => {
        if (event.key === "/" && !event.target.matches("input, textarea, select")) {
            event.preventDefault();
            document.getElementById("search")?.focus();
        }
    });

    showLocalTimes(document);
    document.querySelector("[aria-invalid]")?.focus();
    setTimeout(refresh, REFRESH_MS);
})();
