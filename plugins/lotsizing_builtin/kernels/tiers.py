"""The three marks of a kernel, under names that compiled code can refer to."""

from lotsizing import kernel

inner, by_element = kernel.inner, kernel.by_element

__all__ = ["by_element", "inner", "kernel"]
