// Each signing out leaves a new random text in a cookie that scripts can read: nutikas_live/accounts/pages.py.

/** Whatever was loaded under another value was for someone who has signed out since. */
export const signOutCookie = () => document.cookie.match(/(?:^|; )nutikas_signed_out=([^;]+)/)?.[1] ?? null;
