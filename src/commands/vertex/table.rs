//! The commands about vertex arrays.

use super::cache::Unfollowed;
use crate::dispatch::{both, checked, tracked};
use glvet_core::gl::Limit;
use glvet_core::gl::enums::*;
use glvet_core::rules::Choices;
use glvet_core::rules::context::argument::Index;
use glvet_core::rules::legacy::client_array::ClientArray;
use glvet_core::rules::vertex::Class::{self, Double, Float, Integer};
use glvet_core::rules::vertex::Element;
use glvet_core::rules::vertex::attribute::Place::{self, Pointer, Relative};
use glvet_core::rules::vertex::attribute::{Describe, SetPacked};
use glvet_core::rules::vertex::vertex_array::Owner::{self, Bound, BoundObject, Named};
use glvet_core::rules::vertex::vertex_array::{self, Bind, Change, Edit, Get};

commands! {
    glBindVertexArray (name) => both(Bind(name));
    // The extension's command takes names that were never generated.
    glBindVertexArrayAPPLE (name) => tracked(Bind(name));

    glEnableVertexAttribArray (attribute) => both(Edit(Bound, Change::Enable { attribute, is_on: true }));
    glDisableVertexAttribArray (attribute) => both(Edit(Bound, Change::Enable { attribute, is_on: false }));
    glEnableVertexArrayAttrib (name, attribute) => both(Edit(Named(name), Change::Enable { attribute, is_on: true }));
    glDisableVertexArrayAttrib (name, attribute) => both(Edit(Named(name), Change::Enable { attribute, is_on: false }));
    glVertexAttribBinding (attribute, binding) => both(Edit(BoundObject, Change::Binding { attribute, binding }));
    glVertexArrayAttribBinding (name, attribute, binding) => both(Edit(Named(name), Change::Binding { attribute, binding }));
    glVertexAttribDivisor (attribute, divisor) => both(Edit(Bound, Change::AttributeDivisor { attribute, divisor }));
    glVertexBindingDivisor (binding, divisor) => both(Edit(BoundObject, Change::BindingDivisor { binding, divisor }));
    glVertexArrayBindingDivisor (name, binding, divisor) => both(Edit(Named(name), Change::BindingDivisor { binding, divisor }));
    glBindVertexBuffer (binding, name, offset, stride) => both(Edit(BoundObject, Change::Buffer { binding, name, offset, stride }));
    glVertexArrayVertexBuffer (array, binding, name, offset, stride)
        => both(Edit(Named(array), Change::Buffer { binding, name, offset, stride }));
    glBindVertexBuffers (first, count, names[count], offsets[count], strides[count])
        => both(Edit(BoundObject, Change::Buffers { first, count, names, offsets, strides }));
    glVertexArrayVertexBuffers (array, first, count, names[count], offsets[count], strides[count])
        => both(Edit(Named(array), Change::Buffers { first, count, names, offsets, strides }));
    glVertexArrayElementBuffer (array, name) => both(Edit(Named(array), Change::IndexBuffer(name)));

    glVertexAttribPointer (index, size, kind, normalized, stride, pointer)
        => both(describe(Bound, index, (size, kind, Float), normalized, Pointer { stride, pointer }));
    glVertexAttribIPointer (index, size, kind, stride, pointer)
        => both(describe(Bound, index, (size, kind, Integer), 0, Pointer { stride, pointer }));
    glVertexAttribLPointer (index, size, kind, stride, pointer)
        => both(describe(Bound, index, (size, kind, Double), 0, Pointer { stride, pointer }));
    glVertexAttribFormat (index, size, kind, normalized, offset)
        => both(describe(BoundObject, index, (size, kind, Float), normalized, Relative(offset)));
    glVertexAttribIFormat (index, size, kind, offset) => both(describe(BoundObject, index, (size, kind, Integer), 0, Relative(offset)));
    glVertexAttribLFormat (index, size, kind, offset) => both(describe(BoundObject, index, (size, kind, Double), 0, Relative(offset)));
    glVertexArrayAttribFormat (name, index, size, kind, normalized, offset)
        => both(describe(Named(name), index, (size, kind, Float), normalized, Relative(offset)));
    glVertexArrayAttribIFormat (name, index, size, kind, offset)
        => both(describe(Named(name), index, (size, kind, Integer), 0, Relative(offset)));
    glVertexArrayAttribLFormat (name, index, size, kind, offset)
        => both(describe(Named(name), index, (size, kind, Double), 0, Relative(offset)));

    glVertexAttrib1d | glVertexAttrib1dv | glVertexAttrib1f | glVertexAttrib1fv | glVertexAttrib1s | glVertexAttrib1sv
        | glVertexAttrib2d | glVertexAttrib2dv | glVertexAttrib2f | glVertexAttrib2fv | glVertexAttrib2s
        | glVertexAttrib2sv | glVertexAttrib3d | glVertexAttrib3dv | glVertexAttrib3f | glVertexAttrib3fv
        | glVertexAttrib3s | glVertexAttrib3sv | glVertexAttrib4Nbv | glVertexAttrib4Niv | glVertexAttrib4Nsv
        | glVertexAttrib4Nub | glVertexAttrib4Nubv | glVertexAttrib4Nuiv | glVertexAttrib4Nusv | glVertexAttrib4bv
        | glVertexAttrib4d | glVertexAttrib4dv | glVertexAttrib4f | glVertexAttrib4fv | glVertexAttrib4iv
        | glVertexAttrib4s | glVertexAttrib4sv | glVertexAttrib4ubv | glVertexAttrib4uiv | glVertexAttrib4usv
        | glVertexAttribI1i | glVertexAttribI1iv | glVertexAttribI1ui | glVertexAttribI1uiv | glVertexAttribI2i
        | glVertexAttribI2iv | glVertexAttribI2ui | glVertexAttribI2uiv | glVertexAttribI3i | glVertexAttribI3iv
        | glVertexAttribI3ui | glVertexAttribI3uiv | glVertexAttribI4bv | glVertexAttribI4i | glVertexAttribI4iv
        | glVertexAttribI4sv | glVertexAttribI4ubv | glVertexAttribI4ui | glVertexAttribI4uiv | glVertexAttribI4usv
        | glVertexAttribL1d | glVertexAttribL1dv | glVertexAttribL2d | glVertexAttribL2dv | glVertexAttribL3d
        | glVertexAttribL3dv | glVertexAttribL4d | glVertexAttribL4dv
        (index, ..) => checked(Index(index, Limit::Attributes));
    glVertexAttribP1ui | glVertexAttribP1uiv | glVertexAttribP2ui | glVertexAttribP2uiv | glVertexAttribP3ui
        | glVertexAttribP3uiv | glVertexAttribP4ui | glVertexAttribP4uiv
        (attribute, kind, _, _) => checked(SetPacked { attribute, kind });

    glGetVertexAttribfv | glGetVertexAttribdv | glGetVertexAttribiv | glGetVertexAttribIiv | glGetVertexAttribIuiv
        | glGetVertexAttribLdv (index, parameter, _) => checked(get(None, index, parameter, vertex_array::ATTRIBUTE_PARAMETERS));
    glGetVertexAttribPointerv (index, parameter, _) => checked(get(None, index, parameter, vertex_array::POINTER));
    glGetVertexArrayiv (name, parameter, _) => checked(get(Some(name), 0, parameter, vertex_array::INDEX_BUFFER));
    glGetVertexArrayIndexediv (name, index, parameter, _)
        => checked(get(Some(name), index, parameter, vertex_array::ATTRIBUTE_PARAMETERS.without_first()));
    glGetVertexArrayIndexed64iv (name, index, parameter, _) => checked(get(Some(name), index, parameter, vertex_array::BINDING_OFFSET));

    glEnableClientState (array) => both(ClientArray::Switch { array, is_on: true });
    glDisableClientState (array) => both(ClientArray::Switch { array, is_on: false });
    glClientActiveTexture (unit) => both(ClientArray::ChooseSet(unit));
    glInterleavedArrays (layout, stride, _) => both(ClientArray::Interleave { layout, stride });
    glVertexPointer (size, kind, stride, pointer) => both(point(GL_VERTEX_ARRAY, size, kind, stride, pointer));
    glNormalPointer (kind, stride, pointer) => both(point(GL_NORMAL_ARRAY, 3, kind, stride, pointer));
    glColorPointer (size, kind, stride, pointer) => both(point(GL_COLOR_ARRAY, size, kind, stride, pointer));
    glSecondaryColorPointer (size, kind, stride, pointer) => both(point(GL_SECONDARY_COLOR_ARRAY, size, kind, stride, pointer));
    glFogCoordPointer (kind, stride, pointer) => both(point(GL_FOG_COORD_ARRAY, 1, kind, stride, pointer));
    glTexCoordPointer (size, kind, stride, pointer) => both(point(GL_TEXTURE_COORD_ARRAY, size, kind, stride, pointer));
    glIndexPointer (kind, stride, pointer) => checked(point(GL_INDEX_ARRAY, 1, kind, stride, pointer));
    glEdgeFlagPointer (stride, pointer) => checked(point(GL_EDGE_FLAG_ARRAY, 1, GL_UNSIGNED_BYTE, stride, pointer));

    glEnableClientStateIndexedEXT | glDisableClientStateIndexedEXT | glEnableClientStateiEXT | glDisableClientStateiEXT (array, set)
        => checked(ClientArray::OfSet { what: array, set, is_query: false }).and(Unfollowed);
    glGetPointerIndexedvEXT | glGetPointeri_vEXT (what, set, _) => checked(ClientArray::OfSet { what, set, is_query: true });
    glVertexArrayVertexOffsetEXT | glVertexArrayColorOffsetEXT | glVertexArrayNormalOffsetEXT
        | glVertexArrayTexCoordOffsetEXT | glVertexArrayMultiTexCoordOffsetEXT | glVertexArrayFogCoordOffsetEXT
        | glVertexArraySecondaryColorOffsetEXT | glVertexArrayVertexAttribOffsetEXT
        | glVertexArrayVertexAttribIOffsetEXT | glVertexArrayVertexAttribLOffsetEXT | glEnableVertexArrayEXT
        | glDisableVertexArrayEXT | glEnableVertexArrayAttribEXT | glDisableVertexArrayAttribEXT
        | glVertexArrayBindVertexBufferEXT | glVertexArrayVertexAttribFormatEXT | glVertexArrayVertexAttribIFormatEXT
        | glVertexArrayVertexAttribLFormatEXT | glVertexArrayVertexAttribBindingEXT
        | glVertexArrayVertexBindingDivisorEXT | glVertexArrayVertexAttribDivisorEXT | glMultiTexCoordPointerEXT
        | glVertexPointerEXT | glNormalPointerEXT | glColorPointerEXT
        | glTexCoordPointerEXT | glVertexAttribPointerNV | glVertexAttribFormatNV | glVertexAttribIFormatNV
        | glVertexAttribLFormatNV | glVertexFormatNV | glNormalFormatNV | glColorFormatNV | glTexCoordFormatNV
        | glSecondaryColorFormatNV | glFogCoordFormatNV | glArrayObjectATI | glVertexAttribArrayObjectATI
        (..) => tracked(Unfollowed);
}

#[inline(always)]
fn describe(
    owner: Owner,
    attribute: u32,
    (size, kind, class): (i32, u32, Class),
    normalized: u8,
    place: Place,
) -> Describe {
    Describe { owner, attribute, element: Element { size, kind, class }, is_normalized: normalized != 0, place }
}

#[inline(always)]
fn point(array: u32, size: i32, kind: u32, stride: i32, pointer: u64) -> ClientArray {
    ClientArray::Point { array, element: Element { size, kind, class: Float }, stride, pointer }
}

#[inline(always)]
fn get(name: Option<u32>, index: u32, parameter: u32, parameters: Choices) -> Get {
    Get { name, index, parameter, parameters }
}
