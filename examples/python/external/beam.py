"""Stands for your own solver: it reads sides.txt in its folder, and prints seven digits."""

with open("sides.txt") as file:
    sides = [float(word) for word in file.read().split()]

deflection = sum(share / side**3 for share, side in zip((61, 37, 19, 7, 1), sides, strict=True))
print(f"weight     {0.0624 * sum(sides):.6e}")
print(f"deflection {deflection:.6e}")
