// SPDX-License-Identifier: GPL-2.0-only

// Leaks, so that "wsn sanitize" can tell whether LeakSanitizer works on this machine.

int* volatile g_last;

int
main()
{
    for (int i = 0; i < 10; ++i)
    {
        g_last = new int(i);
    }
    return 0;
}
