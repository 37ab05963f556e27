# Prints a Markdown page's code in the given language: every block, or only the one with that number.
/^```/ { inside = ($0 == "```" language && (++count == only || only == "")); next }
inside
