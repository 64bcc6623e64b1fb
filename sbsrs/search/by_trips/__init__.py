"""Tote-mates and aisles, judged by counting trips. That needs no timing, and is many times faster than one."""
