# The tests of the command install it from a git URL and open its report in a browser.

TEST_TOOLS += git chromium
