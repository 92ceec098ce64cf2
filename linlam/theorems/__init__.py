"""The paper's theorems as properties of generated proofs; `linlam theorems` runs them."""
