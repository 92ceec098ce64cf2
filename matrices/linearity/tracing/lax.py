"""The primitives of JAX: all that a proof about its arrays takes on trust.

Rows are read by formulas.py. Every row is tested on numbers, in test_lax.py.
"""

TABLE = """
    add add_any sub: x + y; exact
    mul dot_general conv_general_dilated: x*y; exact
    div: x
    neg reduce_sum cumsum reduce_window_sum: x; exact
    integer_pow pow: x; y=1|1.0 exact
    complex: x + y
    real imag fft: x
    conj: x; real
    triangular_solve: b; (a,b)
    tridiagonal_solve: b; (lower,diagonal,upper,b)

    convert_element_type copy name stop_gradient sharding_constraint
    reshape squeeze transpose rev slice broadcast_in_dim tile split unstack: x; (x) moves
    concatenate stack: parts; (*parts) moves
    pad: x + value; (x,value) moves
    select_n: cases; (condition,*cases) moves
    dynamic_slice: x; (x,*index) moves
    dynamic_update_slice: x + update; (x,update,*index) moves
    gather: x; (x,index) moves fills
    scatter: x + update; (x,index,update) update_jaxpr=None moves
    scatter-add scatter-sub: x + update; (x,index,update) _update_jaxpr exact
    scatter-mul: x; (x,index,factor) _update_jaxpr exact

    bcoo_dot_general: entries*x; (entries,index,x)
    bcsr_dot_general: entries*x; (entries,index,starts,x)
    bcoo_todense: entries; (entries,index)
"""

# Whatever constant these are, each row that takes them stays linear. With `fills`, a row may
# also put constants of its own in the result, and they are looked for.
OPTIONS = """
    axes axis dimension dimensions permutation shape new_sizes sizes reps broadcast_dimensions
    start_indices limit_indices strides slice_sizes padding_config reverse name
    new_dtype input_dtype out_dtype weak_type precision preferred_element_type
    sharding out_sharding layout context_mesh concrete_mesh unconstrained_dims
    dimension_numbers window_dimensions window_strides padding base_dilation window_dilation
    lhs_dilation rhs_dilation feature_group_count batch_group_count fft_type fft_lengths
    left_side lower transpose_a conjugate_a unit_diagonal perturb_singular
    mode fill_value indices_are_sorted unique_indices update_consts lhs_spinfo spinfo
"""

# They run the jaxpr in this parameter. A rule for derivatives has no bearing on the values.
CALLS = {
    "jit": "jaxpr",
    "pjit": "jaxpr",
    "remat2": "jaxpr",
    "checkpoint": "jaxpr",
    "call": "call_jaxpr",
    "closed_call": "call_jaxpr",
    "custom_jvp_call": "call_jaxpr",
    "custom_vjp_call": "call_jaxpr",
    "custom_vmap_call": "call",
}

# Each result is the operand in the same position.
IDENTITIES = ("device_put", "optimization_barrier")

# The positions of the operands that they compare.
COMPARISONS = {
    **dict.fromkeys(("lt", "le", "gt", "ge", "eq", "ne", "max", "min"), ((0, 1),)),
    "clamp": ((1, 0), (1, 2)),
}
