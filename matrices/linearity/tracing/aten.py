"""The primitives of PyTorch: all that a proof about tensors takes on trust.

Rows are read by formulas.py, and name operators and arguments as their schemas in ATen do. A row
also serves for the operator's forms in place and with `out=`. Views need none: they share the
memory that is traced. Every row is tested on numbers, in test_aten.py.
"""

TABLE = """
    add sub rsub: self + other; exact
    mul: self*other; exact
    div: self
    neg sum cumsum trace: self; exact
    mean deg2rad rad2deg ldexp: self
    pow: self; exponent=1|1.0
    nan_to_num nansum: self; finite
    isnan isinf isposinf isneginf: 0; _self finite
    lerp: self + end
    addcmul: self + tensor1*tensor2; exact
    addcdiv: self + tensor1
    complex: real + imag
    polar: abs
    conj_physical _conj_physical: self; real

    mm bmm: self*mat2; exact
    mv: self*vec; exact
    dot: self*tensor; exact
    vdot: other; exact
    vdot: self*other; real exact
    linalg_cross: self*other; exact
    addmm _sparse_addmm: self + mat1*mat2; exact
    addmv: self + mat*vec; exact
    addr: self + vec1*vec2; exact
    baddbmm addbmm: self + batch1*batch2; exact
    _trilinear: i1*i2*i3
    _linalg_solve_ex: B, 0
    linalg_solve_triangular linalg_lu_solve: B
    cholesky_solve: self
    triangular_solve: self, 0
    linalg_lstsq: b, ?, 0
    _fft_r2c _fft_c2c _fft_c2r: self

    convolution _convolution: input*weight + bias
    native_batch_norm: input + running_mean + bias, 0; training=False
    _native_batch_norm_legit_no_training: input + running_mean + bias, 0
    avg_pool2d avg_pool3d _adaptive_avg_pool2d _adaptive_avg_pool3d col2im
    upsample_linear1d upsample_bilinear2d upsample_trilinear3d upsample_bicubic2d
    _upsample_bilinear2d_aa _upsample_bicubic2d_aa: self
    _scaled_dot_product_flash_attention_for_cpu: value, 0
    _embedding_bag _embedding_bag_forward_only: weight*per_sample_weights, 0; mode=None|1
    bincount: weights
    grid_sampler_2d grid_sampler_3d: input

    clone _to_copy flip rot90 roll repeat tril triu diag_embed gather index index_select take
    masked_select im2col pixel_shuffle pixel_unshuffle channel_shuffle max_unpool2d max_unpool3d
    reflection_pad1d reflection_pad2d reflection_pad3d
    replication_pad1d replication_pad2d replication_pad3d
    upsample_nearest1d upsample_nearest2d upsample_nearest3d
    _upsample_nearest_exact1d _upsample_nearest_exact2d _upsample_nearest_exact3d
    view_copy permute_copy diagonal_copy expand_copy narrow_copy: self; moves
    _to_dense _coalesce: self
    embedding: weight; moves
    cat stack block_diag: tensors; moves
    where: self + other; moves
    copy: src; _self moves
    fill: value; _self moves
    zero: 0; _self moves
    constant_pad_nd masked_fill index_fill: self + value; moves
    masked_scatter index_copy: self + source; moves
    slice_scatter select_scatter diagonal_scatter: self + src; moves
    index_put _index_put_impl: self + values; accumulate=None moves
    index_put _index_put_impl: self + values; accumulate=True exact
    put: self + source; accumulate=None|True exact
    scatter: self + src + value; moves
    scatter: self + src + value; reduce=add exact
    scatter_add: self + src; exact
    scatter_reduce: self + src; reduce=sum|mean
    index_add: self + source; exact
    index_reduce: self + source; reduce=mean
    segment_reduce: data; reduce=sum

    zeros_like ones_like full_like empty_like new_zeros new_ones new_full new_empty
    new_empty_strided is_same_size is_coalesced _nnz sparse_dim dense_dim: 0; _self

    slice_backward select_backward diagonal_backward: grad_output
    tanh_backward sigmoid_backward threshold_backward gelu_backward
    _softmax_backward_data: grad_output
    unfold_backward: grad_in
    convolution_backward: grad_output*weight, grad_output*input, grad_output
    avg_pool2d_backward avg_pool3d_backward _adaptive_avg_pool2d_backward
    reflection_pad1d_backward reflection_pad2d_backward reflection_pad3d_backward
    replication_pad1d_backward replication_pad2d_backward
    replication_pad3d_backward: grad_output; _self
    upsample_nearest1d_backward upsample_nearest2d_backward upsample_linear1d_backward
    upsample_bilinear2d_backward upsample_bicubic2d_backward upsample_nearest3d_backward
    _upsample_nearest_exact1d_backward _upsample_nearest_exact2d_backward
    _upsample_nearest_exact3d_backward _upsample_bilinear2d_aa_backward
    _upsample_bicubic2d_aa_backward: grad_output
"""

# Whatever constant these are, each row that takes them stays linear.
OPTIONS = """
    self other alpha beta value weight tensor2 angle nan posinf neginf
    dim dims keepdim dtype layout device pin_memory non_blocking memory_format out
    size sizes stride shifts repeats diagonal offset k dim1 dim2
    start end step length pad fill_value
    index indices mask condition sparse_grad include_self unsafe lengths offsets axis masked_grad
    A L LU input2 pivots left upper adjoint transpose unitriangular check_errors rcond driver
    expand1 expand2 expand3 sumdim unroll_dim normalization onesided forward last_dim_size
    padding dilation transposed output_padding groups benchmark deterministic cudnn_enabled
    allow_tf32 running_var momentum eps kernel_size ceil_mode count_include_pad divisor_override
    output_size align_corners scales scales_d scales_h scales_w upscale_factor downscale_factor
    grid interpolation_mode padding_mode padding_idx scale_grad_by_freq sparse
    query key attn_mask is_causal scale include_last_offset minlength
    output threshold approximate input_dtype input_size input_sizes bias_sizes output_mask
"""

# They share memory with an argument, though their schemas do not say so.
VIEWS = """
    _unsafe_view unsafe_split unsafe_split_with_sizes
    _sparse_coo_tensor_with_dims_and_tensors _coalesced
"""

# Not linear; but they have no effect, and their shapes do not depend on the values. So it is with
# every operator that PyTorch tags as pointwise or as a reduction.
PURE = """
    max min amax amin aminmax argmax argmin median sort topk kthvalue cummax cummin cumprod prod
    var std var_mean std_mean norm linalg_vector_norm logsumexp all any count_nonzero histc
    _softmax _log_softmax mse_loss native_layer_norm native_group_norm gelu hardswish floor_divide
    max_pool2d_with_indices max_pool3d_with_indices adaptive_max_pool2d
"""

# The arguments that each one compares with its first.
COMPARISONS = {
    **dict.fromkeys(("lt", "le", "gt", "ge", "eq", "ne", "maximum", "minimum"), ("other",)),
    **dict.fromkeys(("clamp", "clamp_min", "clamp_max"), ("min", "max")),
    "hardtanh": ("min_val", "max_val"),
    "threshold": ("threshold",),
    "softplus": ("threshold",),
}

# On complex numbers PyTorch computes these from real and imaginary parts, so each is taken whole.
CONVOLUTIONS = "conv1d conv2d conv3d conv_transpose1d conv_transpose2d conv_transpose3d"

# Functions and attributes that never reach an operator, and see no entries of the tensor.
DESCRIPTIONS = """
    shape size dim ndim ndimension numel nelement __len__ dtype device layout stride element_size
    itemsize nbytes storage_offset is_contiguous is_floating_point is_complex is_signed is_conj
    is_neg is_cuda is_cpu is_mps is_xpu is_meta is_sparse is_sparse_csr is_quantized is_mkldnn
    is_nested is_inference is_coalesced get_device type names has_names result_type __hash__
    requires_grad requires_grad_ is_leaf grad grad_fn retain_grad register_hook _version _base
    output_nr data _is_view _is_zerotensor sparse_dim dense_dim
    to type_as view_as expand_as reshape_as grad backward
"""

# They hand out the entries or their memory.
ESCAPES = """
    numpy __array__ tolist data_ptr const_data_ptr storage untyped_storage _typed_storage __dlpack__
    __reduce_ex__ __deepcopy__ apply_ map_ map2_ share_memory_ __cuda_array_interface__
"""
